import { z } from 'zod';
import type { CollectionIdentity } from '../editing/identity';
import { bsonBytes, collectionName, consent, id, reviewedWriteRequest, target } from './common';
import { call } from './define';
import type { HistoryEntry } from './write-history';

export interface BulkPreview {
  identity: CollectionIdentity;
  matched: number;
  /** The size of the matches. */
  bytes: number;
  /** `problem` says why the update would fail on a document, or could not be worked out. */
  sample: { before?: Uint8Array; after?: Uint8Array; problem?: string; fails?: boolean }[];
  /** Why it could not be undone, if so. */
  irreversible?: string;
  /** What else it would do, which undo would not take back. */
  caveat?: string;
}

export const bulkContract = {
  /** Only reads. */
  preview: call(z.strictObject({ target, write: bsonBytes })).returns<BulkPreview>(),
  /**
   * The job goes on if the page goes; `writeHistory.stop` stops it. `previewed` is what the person was told, and
   * `typedName` the collection's name, which an empty filter needs.
   */
  run: call(
    reviewedWriteRequest.extend({
      id: z.uuid(),
      write: bsonBytes,
      previewed: z.strictObject({ matched: z.int().min(0), undoable: z.boolean() }),
      typedName: collectionName.optional(),
    }),
  ).returns<HistoryEntry>(),
  /** Does the documents that a stopped or interrupted write did not reach. */
  resume: call(z.strictObject({ id, consent })).returns<HistoryEntry>(),
};
