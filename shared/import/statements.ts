// This file builds the update that makes a stored document agree with an imported one.
import { BsonNode } from '../bson/node';
import { documentFrom, toNode, type NodeEntry } from '../bson/splice';
import { isAddressable } from '../query/clauses';
import type { WriteMode } from './options';

const TRUE = toNode({ type: 'bool', value: true });

function keyFilter(document: BsonNode, key: readonly string[], shardKey: readonly string[]): BsonNode {
  return documentFrom(
    key.map((path): NodeEntry => {
      const value = document.at(path.split('.'));
      // Beside an _id, a missing or null shard key names one document like any other value.
      if (key.includes('_id') && shardKey.includes(path) && (!value || value.type === 'null'))
        return [path, documentFrom([['$eq', toNode({ type: 'null' })]])];
      if (!value) throw new RangeError(`It has no ${path}, which is the key.`);
      // Null would match every document that lacks the field, and an array any that holds it.
      if (value.type === 'null' || value.type === 'undefined' || value.type === 'array')
        throw new RangeError(
          `Its key ${path} is ${value.type === 'array' ? 'an array' : value.type}, which names no one document.`,
        );
      return [path, documentFrom([['$eq', value]])];
    }),
  );
}

/** The update sets dotted paths, so that the stored document's other nested fields stay. */
function mergeUpdate(document: BsonNode): BsonNode {
  const set: NodeEntry[] = [];
  const onInsert: NodeEntry[] = [];
  const visit = (parent: BsonNode, prefix: string): void => {
    for (const child of parent.children()) {
      const path = prefix + child.name;
      if (!isAddressable([child.name]))
        throw new RangeError(
          `The name "${child.name}" cannot be merged, as an update would read it as a path or an operator.`,
        );
      if (path === '_id' || (child.type === 'object' && child.isEmpty)) onInsert.push([path, child]);
      else if (child.type === 'object' && !child.field('$ref')) visit(child, `${path}.`);
      else set.push([path, child]);
    }
  };
  visit(document, '');
  const operators: [string, NodeEntry[]][] = [
    ['$set', set],
    ['$setOnInsert', onInsert],
  ];
  return documentFrom(
    operators.filter(([, entries]) => entries.length > 0).map(([name, entries]) => [name, documentFrom(entries)]),
  );
}

/** Returns one element of an `update` command. Throws a RangeError for a document that cannot be matched safely. */
export function importStatement(
  bytes: Uint8Array,
  { mode, key }: WriteMode,
  shardKey: readonly string[] = [],
): Uint8Array {
  const document = BsonNode.document(bytes);
  const operator = [...document.children()].find(({ name }) => name.startsWith('$'));
  if (operator)
    throw new RangeError(`The server would read the field ${operator.name} as an operator. Only insert can store it.`);
  return documentFrom([
    ['q', keyFilter(document, key, shardKey)],
    ['u', mode === 'merge' ? mergeUpdate(document) : document],
    ['upsert', TRUE],
  ]).raw;
}
