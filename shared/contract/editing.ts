import { z } from 'zod';
import type { ErrorData } from '../errors';
import { bsonBytes, bsonSequence, target, writeRequest } from './common';
import { call } from './define';
import type { HistoryEntry } from './history';

export interface Stored {
  /** The whole documents that still exist, back to back. */
  bytes: Uint8Array;
  shardKey: string[];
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
  /** From the primary. Of `documents` only the ids count. */
  read: call(z.strictObject({ target, documents: bsonSequence })).returns<Stored>(),
  /** `base` is the document as it was shown, and `mine` is that with the changes. */
  save: call(writeRequest.extend({ base: bsonBytes, mine: bsonBytes })).returns<Saved>(),
  /** All or none, where the deployment has transactions. */
  insert: call(writeRequest.extend({ documents: bsonSequence })).returns<Written>(),
  /** Each document is deleted only if it is still exactly as given. */
  remove: call(writeRequest.extend({ documents: bsonSequence })).returns<Written>(),
};
