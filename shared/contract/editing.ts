import { z } from 'zod';
import type { CollectionIdentity } from '../editing/identity';
import type { ErrorData } from '../errors';
import { bsonBytes, bsonSequence, reviewedWriteRequest, target, writeRequest } from './common';
import { call } from './define';
import type { HistoryEntry } from './write-history';

export interface Stored {
  /** The whole documents that still exist, back to back. */
  bytes: Uint8Array;
  identity: CollectionIdentity;
  /** Why this server cannot delete from the collection, if so. */
  undeletable?: string;
}

export interface InsertPreview {
  /** What else the insert would do, which undo would not take back. */
  caveat?: string;
  /** Why it could not be undone, if so. */
  irreversible?: string;
}

export interface Written {
  entry?: HistoryEntry;
  /** The documents that were not written, by their position in the request. */
  failures: { index: number; error: ErrorData }[];
}

export interface Saved {
  /** `conflict` and `gone` mean that nothing was written. */
  outcome: 'saved' | 'nothing' | 'conflict' | 'gone';
  /** The document as it now is. */
  stored?: Uint8Array;
  entry?: HistoryEntry;
}

export const editingContract = {
  /** From the primary. Of `documents` only the ids and shard keys count. */
  read: call(z.strictObject({ target, documents: bsonSequence })).returns<Stored>(),
  /** `base` is the document as it was shown, and `mine` is that with the changes. */
  save: call(reviewedWriteRequest.extend({ base: bsonBytes, mine: bsonBytes })).returns<Saved>(),
  /** Only reads. `count` and `bytes` are those of the documents to insert. */
  previewInsert: call(
    z.strictObject({ target, count: z.int().min(0), bytes: z.int().min(0) }),
  ).returns<InsertPreview>(),
  /** All or none, where the deployment has transactions. */
  insert: call(writeRequest.extend({ documents: bsonSequence })).returns<Written>(),
  /** Each document is deleted only if it is still exactly as given. */
  remove: call(reviewedWriteRequest.extend({ documents: bsonSequence })).returns<Written>(),
};
