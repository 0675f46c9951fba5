// An entry of `system.profile` and a log's "Slow query" line say the same things under a few different names.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { documentOrEmpty, fieldOf, numberOf, textOf, type BsonDocument, type BsonValue } from '../bson/value';
import { clip, plainText } from '../syntax/preview';
import { commandName, isChangeStream } from './command';
import { readablePart } from './truncated';

export interface ProfileFacts {
  at: number;
  name: string;
  namespace: string;
  ms: number;
  plan?: string;
  scan: boolean;
  /** This is also false if the server has left no sign of the transaction. */
  inTransaction: boolean;
  /** The server kept only the start of the command. */
  truncated: boolean;
  keys?: number;
  documents?: number;
  returned?: number;
  comment?: string;
  application?: string;
  error?: string;
}

/** The values that tie an entry to other entries. */
export interface ProfileLinks {
  /** The cursor that the operation opened or read. */
  cursor?: string;
  /** The server's hash of the whole query's shape, which it gives even for a command that it has cut. */
  shapeHash?: string;
  /** The connection's thread, which only a log records. */
  thread?: string;
}

function attributes(record: BsonNode): BsonNode {
  return record.field('attr') ?? record;
}

function firstValue(node: BsonNode, ...names: string[]): BsonValue | undefined {
  const found = names.map((name) => node.field(name)).find((child) => child !== undefined);
  return found && valueOf(found);
}

/** For a `getMore`, this returns the command that opened the cursor. */
export function commandOf(record: BsonNode): BsonDocument {
  return documentOrEmpty(firstValue(attributes(record), 'originatingCommand', 'command'));
}

/** An update or delete statement is recorded without its session, but on MongoDB 8 its locks reveal a transaction. */
function isInTransaction(node: BsonNode, command: BsonDocument): boolean {
  if (node.at(['command', 'autocommit']) ?? fieldOf(command, 'autocommit')) return true;
  const locks = fieldOf(command, 'q') && !node.field('errName') ? firstValue(node, 'locks') : undefined;
  if (locks?.type !== 'object') return false;
  // The first statement takes the transaction's locks, and the later ones need none.
  return locks.fields.length === 0 || fieldOf(locks, 'MultiDocumentTransactionsBarrier') !== undefined;
}

function isTruncated(record: BsonNode, command: BsonDocument): boolean {
  // A log drops the end of a long attribute, and says so beside it.
  const cutInLog = record.at(['truncated', 'command']) ?? record.at(['truncated', 'originatingCommand']);
  return (cutInLog ?? fieldOf(command, '$truncated')) !== undefined;
}

/** The server names `$cmd` for a whole write, and a temporary collection for a pipeline that ends in `$out`. */
function namespaceOf(node: BsonNode, name: string, command: BsonDocument): string {
  const recorded = textOf(firstValue(node, 'ns')) ?? '';
  const collection = textOf(command.fields[0]?.[1]);
  if (collection && /^(update|delete|insert|findAndModify|aggregate)$/.test(name))
    return recorded.replace(/\$cmd$|tmp\.agg_out\..*/, () => collection);
  return recorded.replace(/\.\$cmd.*/, '');
}

export function profileFactsOf(record: BsonNode, recorded: BsonDocument): ProfileFacts {
  const node = attributes(record);
  const command = readablePart(recorded);
  const time = firstValue(record, 'ts', 't');
  const plan = textOf(firstValue(node, 'planSummary'));
  const comment =
    fieldOf(recorded, 'comment') ??
    ['filter', 'q', 'query'].flatMap((part) => node.at(['command', part, '$comment']) ?? []).map(valueOf)[0];
  const error = textOf(firstValue(node, 'errMsg', 'errName'));
  const truncated = isTruncated(record, recorded);
  const name = recordedName(record, command);
  return {
    at: time?.type === 'date' ? Number(time.ms) : 0,
    name: node.field('originatingCommand') ? 'getMore' : name,
    namespace: namespaceOf(node, name, command),
    ms: numberOf(firstValue(node, 'millis', 'durationMillis')) ?? 0,
    plan: plan && clip(plan),
    // A change stream reads the oplog from where it left off, which the server also calls a scan.
    scan: plan !== undefined && plan.includes('COLLSCAN') && !isChangeStream(command),
    inTransaction: isInTransaction(node, command),
    truncated,
    keys: numberOf(firstValue(node, 'keysExamined')),
    documents: numberOf(firstValue(node, 'docsExamined')),
    returned: numberOf(firstValue(node, 'nreturned', 'nMatched', 'ndeleted', 'ninserted')),
    comment: comment && clip(plainText(comment, {})),
    application: textOf(firstValue(node, 'appName')),
    error: error && clip(error),
  };
}

/** An update that was truncated within its filter looks like a delete, so the record's own `op` is trusted first. */
export function recordedName(record: BsonNode, command: BsonDocument): string {
  const kind = textOf(firstValue(attributes(record), 'op', 'type'));
  return kind === 'update' ? kind : commandName(command);
}

export function linksOf(record: BsonNode, name: string): ProfileLinks {
  const node = attributes(record);
  const cursor = firstValue(node, 'cursorid');
  // For a pipeline, `queryHash` covers only the first stages.
  const hashes = name === 'aggregate' ? ['queryShapeHash'] : ['planCacheShapeHash', 'queryHash'];
  return {
    cursor: cursor && plainText(cursor, {}),
    shapeHash: textOf(firstValue(node, ...hashes)),
    thread: textOf(firstValue(record, 'ctx')),
  };
}
