import { z } from 'zod';
import { limits } from '../limits';
import type { Distribution, Placement } from '../sharding/placement';
import { bsonBytes, collectionName, consent, databaseName, databaseTarget, target, writeRequest } from './common';
import { call } from './define';

export interface CollectionSize {
  name: string;
  /** A time series has no count. */
  count?: number;
  dataBytes?: number;
  storageBytes?: number;
  indexes?: number;
  indexBytes?: number;
  capped?: boolean;
  /** The shards that hold the collection, on a sharded cluster. */
  shards?: string[];
  /** The count and the sizes can include orphaned documents. */
  estimated?: boolean;
  /** The reason why there are no figures. */
  problem?: string;
}

export const collectionAdminContract = {
  sizes: call(
    z.strictObject({ target: databaseTarget, names: z.array(collectionName).max(limits.sizesAtOnce) }),
  ).returns<CollectionSize[]>(),
  /** Returns the collection's entry in `listCollections`, or undefined if it does not exist. */
  describe: call(z.strictObject({ target })).returns<Uint8Array | undefined>(),
  /** Returns undefined unless the target is a collection on a sharded cluster and the account may see its placement. */
  placement: call(z.strictObject({ target })).returns<Placement | undefined>(),
  distribution: call(z.strictObject({ target })).returns<Distribution>(),
  create: call(writeRequest.extend({ options: bsonBytes })).returns(),
  rename: call(writeRequest.extend({ name: collectionName })).returns(),
  drop: call(writeRequest.extend({ typedName: collectionName })).returns(),
  renameDatabase: call(z.strictObject({ target: databaseTarget, name: databaseName, consent })).returns<string>(),
  dropDatabase: call(z.strictObject({ target: databaseTarget, typedName: databaseName, consent })).returns(),
};
