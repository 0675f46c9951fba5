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
  /** The reason why this server cannot delete from the collection, if there is one. */
  undeletable?: string;
}

export interface InsertPreview {
  /** A side effect of the insert, which undo would not take back. */
  caveat?: string;
  /** The reason why the insert could not be undone, if there is one. */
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
  /** The document as it is stored now. */
  stored?: Uint8Array;
  entry?: HistoryEntry;
}

export const editingContract = {
  /** Reads the documents again from the primary. Only the ids and shard keys of `documents` are used. */
  read: call(z.strictObject({ target, documents: bsonSequence })).returns<Stored>(),
  /** `base` is the document as it was shown, and `mine` is that with the changes. */
  save: call(reviewedWriteRequest.extend({ base: bsonBytes, mine: bsonBytes })).returns<Saved>(),
  /** This call writes nothing. `count` and `bytes` describe the documents to insert. */
  previewInsert: call(
    z.strictObject({ target, count: z.int().min(0), bytes: z.int().min(0) }),
  ).returns<InsertPreview>(),
  /** Where the deployment has transactions, either all the documents are inserted or none is. */
  insert: call(writeRequest.extend({ documents: bsonSequence })).returns<Written>(),
  /** Each document is deleted only if it is still exactly as given. */
  remove: call(reviewedWriteRequest.extend({ documents: bsonSequence })).returns<Written>(),
};
