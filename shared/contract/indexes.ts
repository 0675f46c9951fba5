import { z } from 'zod';
import type { IndexRules } from '../indexes/obstacles';
import { bsonBytes, collectionName, target, writeRequest } from './common';
import { call } from './define';

export interface IndexUse {
  member: string;
  ops: number;
  since: number;
}

export interface ListedIndex {
  /** As the server lists it. */
  spec: Uint8Array;
  bytes?: number;
  building: boolean;
  /** The shards that hold a part of the collection, but not this index. */
  missingFrom: string[];
  uses: IndexUse[];
}

export interface IndexListing {
  indexes: ListedIndex[];
  rules: IndexRules;
  /** Every member's use is counted. */
  complete: boolean;
  /** Why a size or a member's count is missing. */
  notes: string[];
}

export const indexContract = {
  list: call(z.strictObject({ target })).returns<IndexListing>(),
  /** Stopping its job abandons the build. */
  create: call(writeRequest.extend({ spec: bsonBytes })).returns<string>(),
  hide: call(writeRequest.extend({ name: collectionName, hidden: z.boolean() })).returns(),
  drop: call(writeRequest.extend({ name: collectionName })).returns(),
};
