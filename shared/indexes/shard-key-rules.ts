// This file holds the rules that a shard key sets for a collection's indexes.
import { numberOf, textOf } from '../bson/value';
import { printShardKey, type ShardKey } from '../sharding/placement';
import type { Index } from './analysis';

function startsWithFields({ key: indexed }: Index, key: ShardKey): boolean {
  return key.every(({ field }, position) => indexed.fields[position]?.[0] === field);
}

/** Returns true if the cluster can split and move the collection by this index. */
function supports(index: Index, key: ShardKey): boolean {
  const sameKinds = key.every(({ hashed }, position) => {
    const kind = index.key.fields[position]?.[1];
    return hashed ? textOf(kind) === 'hashed' : numberOf(kind) === 1;
  });
  const complete = !index.sparse && !index.partial && !index.hidden && !index.collation;
  return startsWithFields(index, key) && sameKinds && complete;
}

/** Returns the index with the fewest fields among those that can support the shard key. */
export function shardKeyIndex(all: readonly Index[], key: ShardKey): Index | undefined {
  return all.filter((index) => supports(index, key)).sort((a, b) => a.key.fields.length - b.key.fields.length)[0];
}

/** Says why an index must be neither dropped nor hidden, if it is the only one that supports the shard key. */
export function whyKept(index: Index, all: readonly Index[], key: ShardKey): string | undefined {
  if (!supports(index, key) || all.some((other) => other.name !== index.name && supports(other, key))) return undefined;
  return `This is the only index for the shard key ${printShardKey(key)}. The cluster needs it to move data between shards, so it cannot be dropped or hidden.`;
}

/** The server also accepts a unique index that starts with `_id`, though it checks that one only within each shard. */
export function whyNotUnique(index: Index, key: ShardKey): string | undefined {
  if (!index.unique || startsWithFields(index, key) || index.key.fields[0]?.[0] === '_id') return undefined;
  const fields = key.map(({ field }) => field).join(', ');
  return `A unique index on this collection must start with its shard key (${fields}), because each shard checks only its own documents.`;
}

/** Returns true if two documents that this index would take for duplicates can be on different shards. */
export function isUniquePerShard(index: Index, key: ShardKey): boolean {
  const indexed = index.key.fields.map(([field]) => field);
  const fixesKey = key.every(({ field }) => indexed.some((path) => field === path || field.startsWith(`${path}.`)));
  // Documents are placed by their bytes, so text that a collation takes for equal may be placed apart.
  return index.unique && (!fixesKey || index.collation !== undefined);
}
