// This file builds filters that match one document, and only while it holds what was read. The conditions, called
// guards, are expressions, because to a plain filter null equals a missing field, and a value equals any array that
// holds it.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { documentFrom } from '../bson/splice';
import {
  arrayOf,
  documentOf,
  intOf,
  isNumeric,
  single,
  stringOf,
  type BsonDocument,
  type BsonField,
  type BsonValue,
} from '../bson/value';
import { limits } from '../limits';
import { fieldByName, isAddressable, needsExplicitEquals } from '../query/clauses';
import { idOf } from './identity';

export const ROOT: BsonValue = stringOf('$$ROOT');

/** The bytes that a command has for values, after its own fields. */
const COMMAND_ROOM = limits.documentBytes - 512 * 1024;

/** A value of this size is compared whole, even when the command is short of room. */
const SMALL_BYTES = 200;

export function literal(value: BsonValue): BsonValue {
  const plain =
    value.type === 'string' ? !value.value.startsWith('$') : value.type !== 'object' && value.type !== 'array';
  return plain ? value : single('$literal', value);
}

export function equals(left: BsonValue, right: BsonValue): BsonValue {
  return single('$eq', arrayOf([left, right]));
}

/**
 * Returns an expression for the field at a path. The path must pass through no array, and a name that a path cannot
 * spell must be its only part.
 */
export function fieldAt(path: readonly string[]): BsonValue {
  if (path.length === 0) return ROOT;
  return isAddressable(path) ? stringOf(`$${path.join('.')}`) : fieldByName(path[0] ?? '', ROOT);
}

export function hasType(expression: BsonValue, type: string): BsonValue {
  return equals(single('$type', expression), stringOf(type));
}

/** Old and new values must fit in one command. Where they do not, the old ones are checked by size alone. */
export function fitsTogether(nodes: readonly (BsonNode | undefined)[]): boolean {
  return nodes.reduce((sum, node) => sum + (node?.byteLength ?? 0), 0) <= COMMAND_ROOM;
}

export function valueGuards(expression: BsonValue, old: BsonNode | undefined, fits: boolean = true): BsonValue[] {
  if (!old || old.byteLength === 0) return [hasType(expression, old?.type ?? 'missing')];
  if (!fits && old.byteLength > SMALL_BYTES)
    return [equals(single('$bsonSize', single('v', expression)), intOf(documentFrom([['v', old]]).byteLength))];
  const value = literal(valueOf(old));
  // MongoDB 4.4 and 5.0 fail on `$eq` with `$$ROOT`, which they try to turn into a plain filter.
  const same =
    expression === ROOT ? equals(single('$cmp', arrayOf([ROOT, value])), intOf(0)) : equals(expression, value);
  // To the server 1, 1.0 and Long(1) are equal.
  return isNumeric(old.type) ? [same, hasType(expression, old.type)] : [same];
}

/** A sharded collection needs the shard key to find the one shard that has the document. */
export function guardedFilter(
  document: BsonNode,
  shardKey: readonly string[],
  guards: readonly BsonValue[],
): BsonDocument {
  const keys = [...new Set(['_id', ...shardKey])].map((name): BsonField => {
    const node = name === '_id' ? idOf(document) : document.at(name.split('.'));
    const value: BsonValue = node ? valueOf(node) : { type: 'null' };
    return [name, needsExplicitEquals(value) ? single('$eq', value) : value];
  });
  const [only] = guards;
  if (!only) return documentOf(keys);
  return documentOf([...keys, ['$expr', guards.length === 1 ? only : single('$and', arrayOf(guards))]]);
}
