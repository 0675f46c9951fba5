// This file works out what the page shows of each listed index.
import { decodeDocument } from '../../../shared/bson/decode';
import type { IndexListing, ListedIndex } from '../../../shared/contract/indexes';
import { readIndex, remarksOn, traitsOf, type Index, type IndexRemark } from '../../../shared/indexes/analysis';
import { isUniquePerShard, shardKeyIndex, whyKept } from '../../../shared/indexes/shard-key-rules';
import { listShardNames } from '../../../shared/sharding/placement';

export interface IndexRow extends ListedIndex {
  index: Index;
  ops?: number;
  traits: string[];
  remarks: IndexRemark[];
  /** The reason why the index can be neither hidden nor dropped. */
  kept?: string;
}

function gapRemark({ missingFrom }: ListedIndex): IndexRemark[] {
  if (missingFrom.length === 0) return [];
  const text = `It is missing from ${listShardNames(missingFrom)}, where it neither serves queries nor checks writes. Create it again to build it there, or drop it.`;
  return [{ kind: 'incomplete', text }];
}

export function rowsOf({ indexes, complete, rules: { shardKey } }: IndexListing): IndexRow[] {
  const read = indexes.map((listed) => ({ ...listed, index: readIndex(decodeDocument(listed.spec, 'keep')) }));
  // Only an index that is finished, on every shard, can stand in for another.
  const ready = read
    .filter(({ building, missingFrom }) => !building && missingFrom.length === 0)
    .map(({ index }) => index);
  const keyIndex = shardKey && shardKeyIndex(ready, shardKey);

  return read.map((row): IndexRow => {
    const { index, uses, building } = row;
    const ops = uses.length > 0 ? uses.reduce((sum, use) => sum + use.ops, 0) : undefined;
    const counted =
      complete && ops !== undefined
        ? { ops, forMs: Math.max(0, Date.now() - Math.max(...uses.map(({ since }) => since))) }
        : undefined;
    const perShard = shardKey && isUniquePerShard(index, shardKey);
    const traits = traitsOf(index).map((trait) => (trait === 'unique' && perShard ? 'unique per shard' : trait));
    const remarks = building || index === keyIndex ? [] : remarksOn(index, ready, counted);
    return {
      ...row,
      ops,
      traits: index === keyIndex ? ['shard key', ...traits] : traits,
      remarks: [...gapRemark(row), ...remarks],
      kept: shardKey && whyKept(index, ready, shardKey),
    };
  });
}
