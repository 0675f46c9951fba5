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
  /** The index's specification, as the server lists it. */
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
  /** The usage counts of every member are included. */
  complete: boolean;
  /** The reasons why a size or a member's count is missing. */
  notes: string[];
}

export const indexesContract = {
  list: call(z.strictObject({ target })).returns<IndexListing>(),
  /** Returns the id of a job. Stopping that job abandons the build. */
  create: call(writeRequest.extend({ spec: bsonBytes })).returns<string>(),
  hide: call(writeRequest.extend({ name: collectionName, hidden: z.boolean() })).returns(),
  drop: call(writeRequest.extend({ name: collectionName })).returns(),
};
