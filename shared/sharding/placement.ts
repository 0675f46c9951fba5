// This file describes where a sharded cluster keeps a collection.
import { documentOf, intOf, stringOf } from '../bson/value';
import { printValue } from '../syntax/print';

export interface KeyField {
  /** The field's dotted path. */
  field: string;
  hashed: boolean;
}

export type ShardKey = readonly KeyField[];

export interface Placement {
  sharded: boolean;
  /** This is absent for an unsharded collection, and where the account may not see it. */
  key?: ShardKey;
  /** The shards that own a part of the collection, in order of name. An unsharded collection has one. */
  shards: string[];
}

/** One shard's part of a collection. A figure that the account may not see is absent. */
export interface ShardShare {
  shard: string;
  /** `documents` and `dataBytes` include orphans. A time series has no count. */
  documents?: number;
  dataBytes?: number;
  /** The number of copies that a move between shards has left here, which queries skip. Servers count them from 6.0. */
  orphans?: number;
  chunks?: number;
  /** The number of chunks that are too large to move. */
  jumboChunks?: number;
  zones: string[];
}

/** The bounds are in shell syntax. The lower one is in the range, and the upper one is not. */
export interface ZoneRange {
  zone: string;
  from: string;
  below: string;
}

export interface Distribution extends Placement {
  /** For a sharded collection, this lists the shards that hold none of it too. */
  shares: ShardShare[];
  zones: ZoneRange[];
  /** Sentences that say which figures are missing, and why. */
  notes: string[];
}

export const ORPHANS_NOTE = 'They can include orphans, the copies that a move between shards leaves behind.';

const { compare } = new Intl.Collator('en', { numeric: true });

/** Sorts names as people count, so that `shard-2` comes before `shard-10`. */
export function compareNames(a: string, b: string): number {
  return compare(a, b);
}

/** Prints a key as it is typed in the shell, such as `{ "address.country": 1, number: "hashed" }`. */
export function printShardKey(key: ShardKey): string {
  return printValue(documentOf(key.map(({ field, hashed }) => [field, hashed ? stringOf('hashed') : intOf(1)])));
}

const MOST_NAMES = 4;
const conjunction = new Intl.ListFormat('en-GB');

/** Names a few shards in a sentence, and counts the rest. */
export function listShardNames(names: readonly string[]): string {
  if (names.length <= MOST_NAMES) return conjunction.format(names);
  return conjunction.format([...names.slice(0, MOST_NAMES - 1), `${names.length - MOST_NAMES + 1} more`]);
}
