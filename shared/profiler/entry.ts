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

function valueAt(node: BsonNode, ...names: string[]): BsonValue | undefined {
  const found = names.map((name) => node.field(name)).find((child) => child !== undefined);
  return found && valueOf(found);
}

/** Of a `getMore`, the command that opened the cursor. */
export function commandOf(record: BsonNode): BsonDocument {
  const command = valueAt(attributes(record), 'originatingCommand', 'command');
  return command?.type === 'object' ? command : documentOf([]);
}

export function factsOf(record: BsonNode, command: BsonDocument): ProfileFacts {
  const node = attributes(record);
  const [time, plan] = [valueAt(record, 'ts', 't'), textOf(valueAt(node, 'planSummary'))];
  const comment =
    command.fields.find(([name]) => name === 'comment')?.[1] ??
    ['filter', 'q', 'query'].flatMap((part) => node.at(['command', part, '$comment']) ?? []).map(valueOf)[0];
  const error = textOf(valueAt(node, 'errMsg', 'errName'));
  const name = commandName(command);
  const [recorded, subject] = [textOf(valueAt(node, 'ns')) ?? '', textOf(command.fields[0]?.[1])];
  return {
    at: time?.type === 'date' ? Number(time.ms) : 0,
    name: node.field('originatingCommand')
      ? 'getMore'
      : name === '$truncated'
        ? (textOf(valueAt(node, 'op', 'type')) ?? name)
        : name,
    namespace:
      subject && /^(update|delete|insert|findAndModify)$/.test(name)
        ? recorded.replace(/\$cmd$/, () => subject)
        : recorded.replace(/\.\$cmd.*/, ''),
    ms: numberOf(valueAt(node, 'millis', 'durationMillis')) ?? 0,
    plan: plan && clip(plan),
    // A change stream reads the oplog from where it left off, which the server also calls a scan.
    scan: plan !== undefined && plan.includes('COLLSCAN') && !isChangeStream(command),
    keys: numberOf(valueAt(node, 'keysExamined')),
    documents: numberOf(valueAt(node, 'docsExamined')),
    returned: numberOf(valueAt(node, 'nreturned', 'nMatched', 'ndeleted', 'ninserted')),
    comment: comment && clip(plainText(comment, {})),
    application: textOf(valueAt(node, 'appName')),
    error: error && clip(error),
  };
}
