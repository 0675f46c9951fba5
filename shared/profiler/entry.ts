// An entry of `system.profile` and a log's "Slow query" line say the same things under a few different names.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { documentOf, numberOf, textOf, type BsonDocument, type BsonValue } from '../bson/value';
import { clip, plainText } from '../syntax/preview';
import { commandName, isChangeStream } from './command';

export interface ProfileFacts {
  at: number;
  name: string;
  namespace: string;
  ms: number;
  plan?: string;
  scan: boolean;
  keys?: number;
  documents?: number;
  returned?: number;
  comment?: string;
  application?: string;
  error?: string;
}

function attributes(record: BsonNode): BsonNode {
  return record.field('attr') ?? record;
}

function firstValue(node: BsonNode, ...names: string[]): BsonValue | undefined {
  const found = names.map((name) => node.field(name)).find((child) => child !== undefined);
  return found && valueOf(found);
}

/** Of a `getMore`, the command that opened the cursor. */
export function commandOf(record: BsonNode): BsonDocument {
  const command = firstValue(attributes(record), 'originatingCommand', 'command');
  return command?.type === 'object' ? command : documentOf([]);
}

export function factsOf(record: BsonNode, command: BsonDocument): ProfileFacts {
  const node = attributes(record);
  const [time, plan] = [firstValue(record, 'ts', 't'), textOf(firstValue(node, 'planSummary'))];
  const comment =
    command.fields.find(([name]) => name === 'comment')?.[1] ??
    ['filter', 'q', 'query'].flatMap((part) => node.at(['command', part, '$comment']) ?? []).map(valueOf)[0];
  const error = textOf(firstValue(node, 'errMsg', 'errName'));
  const name = commandName(command);
  const [recorded, subject] = [textOf(firstValue(node, 'ns')) ?? '', textOf(command.fields[0]?.[1])];
  return {
    at: time?.type === 'date' ? Number(time.ms) : 0,
    name: node.field('originatingCommand')
      ? 'getMore'
      : name === '$truncated'
        ? (textOf(firstValue(node, 'op', 'type')) ?? name)
        : name,
    namespace:
      subject && /^(update|delete|insert|findAndModify)$/.test(name)
        ? recorded.replace(/\$cmd$/, () => subject)
        : recorded.replace(/\.\$cmd.*/, ''),
    ms: numberOf(firstValue(node, 'millis', 'durationMillis')) ?? 0,
    plan: plan && clip(plan),
    // A change stream reads the oplog from where it left off, which the server also calls a scan.
    scan: plan !== undefined && plan.includes('COLLSCAN') && !isChangeStream(command),
    keys: numberOf(firstValue(node, 'keysExamined')),
    documents: numberOf(firstValue(node, 'docsExamined')),
    returned: numberOf(firstValue(node, 'nreturned', 'nMatched', 'ndeleted', 'ninserted')),
    comment: comment && clip(plainText(comment, {})),
    application: textOf(firstValue(node, 'appName')),
    error: error && clip(error),
  };
}
