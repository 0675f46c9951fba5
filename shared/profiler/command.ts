// This file turns a command, as the server recorded it, back into what a user would type.
import { documentOf, fieldOf, numberOf, subdocument, textOf, type BsonDocument, type BsonValue } from '../bson/value';
import type { QueryOrPipeline } from '../codegen/request';
import { isReplacement, shellStatement } from '../editing/statement';
import { printValue, type PrintOptions } from '../syntax/print';

/** Matches the fields that drivers and routers add to a command. */
const ENVELOPE =
  /^(\$(?!truncated)|lsid$|txnNumber$|autocommit$|startTransaction$|stmtIds?$|shardVersion$|databaseVersion$|mayBypassWriteBlocking$|api[A-Z])/;
const EMPTY = documentOf([]);

function only(command: BsonDocument, ...names: string[]): BsonValue[] {
  const fields = command.fields.filter(
    ([name, value]) => names.includes(name) && !(name === 'upsert' && value.type === 'bool' && !value.value),
  );
  return fields.length > 0 ? [documentOf(fields)] : [];
}

/** One statement of a write is recorded as `{ q, u }` or `{ q, limit }`, with no name. */
export function commandName(command: BsonDocument): string {
  if (fieldOf(command, 'q')) return fieldOf(command, 'u') ? 'update' : 'delete';
  return command.fields[0]?.[0] ?? '';
}

export function shellCommand(collection: string, command: BsonDocument, options: PrintOptions = {}): string {
  const call = (method: string, ...args: BsonValue[]): string => shellStatement(collection, method, args, options);
  const filter = subdocument(command, 'filter', 'query', 'q') ?? EMPTY;
  const pipeline = fieldOf(command, 'pipeline');
  const update = fieldOf(command, 'u');
  const name = commandName(command);
  if (name === '$truncated') return `// The server kept only the start of it:\n${textOf(command.fields[0]?.[1])}`;
  if (name === 'find') {
    const modifiers = ['sort', 'skip', 'limit', 'collation', 'hint', 'comment'].flatMap((part) => {
      const value = fieldOf(command, part);
      return value ? `.${part}(${numberOf(value) ?? printValue(value, options)})` : [];
    });
    const projection = subdocument(command, 'projection');
    return call('find', filter, ...(projection ? [projection] : [])) + modifiers.join('');
  }
  if (name === 'aggregate' && pipeline && textOf(fieldOf(command, name)))
    return call(name, pipeline, ...only(command, 'collation', 'hint', 'let', 'allowDiskUse', 'comment'));
  if (name === 'count')
    return call('countDocuments', filter, ...only(command, 'collation', 'hint', 'skip', 'limit', 'comment'));
  if (name === 'distinct')
    return call(name, fieldOf(command, 'key') ?? EMPTY, filter, ...only(command, 'collation', 'comment'));
  if (update) {
    const multi = fieldOf(command, 'multi');
    return call(
      isReplacement(update) ? 'replaceOne' : multi?.type === 'bool' && multi.value ? 'updateMany' : 'updateOne',
      filter,
      update,
      ...only(command, 'upsert', 'arrayFilters', 'collation', 'hint', 'comment'),
    );
  }
  if (fieldOf(command, 'q'))
    return call(
      numberOf(fieldOf(command, 'limit')) ? 'deleteOne' : 'deleteMany',
      filter,
      ...only(command, 'collation', 'hint', 'comment'),
    );
  return `db.runCommand(${printValue(documentOf(command.fields.filter(([field]) => !ENVELOPE.test(field))), { ...options, width: 80 })})`;
}

/**
 * Returns the part of a command that can be explained. For a write that is its query, so explaining changes nothing.
 */
export function explainablePart(command: BsonDocument): QueryOrPipeline | undefined {
  const name = commandName(command);
  const pipeline = fieldOf(command, 'pipeline');
  const hint = fieldOf(command, 'hint');
  const common = { collation: subdocument(command, 'collation'), hint: hint?.type === 'object' ? hint : textOf(hint) };
  if (name === 'aggregate' && pipeline?.type === 'array') {
    const stages = pipeline.items.filter((stage) => stage.type === 'object');
    const explainable = textOf(fieldOf(command, name)) && !isChangeStream(command);
    return explainable
      ? { aggregation: { ...common, stages, allowDiskUse: true, let: subdocument(command, 'let') } }
      : undefined;
  }
  const filter = subdocument(command, 'filter', 'query', 'q') ?? (name === 'find' ? EMPTY : undefined);
  if (!filter || !/^(find|count|distinct|update|delete|findAndModify)$/i.test(name)) return undefined;
  const [skip, limit] = ['skip', 'limit'].map((part) => Math.abs(numberOf(fieldOf(command, part)) ?? 0) || undefined);
  return {
    query: {
      ...common,
      filter,
      projection: subdocument(command, 'projection'),
      sort: subdocument(command, 'sort'),
      skip,
      limit,
    },
  };
}

/** Returns the operator of an aggregation's first stage. */
export function firstStage(command: BsonDocument): string | undefined {
  const pipeline = fieldOf(command, 'pipeline');
  const first = pipeline?.type === 'array' ? pipeline.items[0] : undefined;
  return first?.type === 'object' ? first.fields[0]?.[0] : undefined;
}

export function isChangeStream(command: BsonDocument): boolean {
  return firstStage(command) === '$changeStream';
}
