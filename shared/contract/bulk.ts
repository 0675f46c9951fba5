import { z } from 'zod';
import { bulkParts } from '../bulk/draft';
import type { CollectionIdentity } from '../editing/identity';
import { bsonBytes, collectionName, consent, draftText, id, reviewedWriteRequest, target } from './common';
import { call } from './define';
import type { HistoryEntry } from './write-history';

export interface BulkPreview {
  identity: CollectionIdentity;
  matched: number;
  /** The total size of the matching documents. */
  bytes: number;
  /** `problem` says why the update would fail on a document, or could not be worked out. */
  sample: { before?: Uint8Array; after?: Uint8Array; problem?: string; fails?: boolean }[];
  /** The reason why the write could not be undone, if there is one. */
  irreversible?: string;
  /** A side effect of the write, which undo would not take back. */
  caveat?: string;
}

export const bulkUpdateDraft = z.strictObject({
  texts: z.record(z.enum(bulkParts), draftText),
  upsert: z.boolean(),
  /** The tab had this filter when the draft was typed. */
  begunOn: draftText.optional(),
});

export const bulkContract = {
  /** This call writes nothing. */
  preview: call(z.strictObject({ target, write: bsonBytes })).returns<BulkPreview>(),
  /**
   * The write continues if the page closes, and `jobs.stop` stops it. `previewed` is what the user was told.
   * `typedName` is the collection's name as the user typed it, which an empty filter requires.
   */
  run: call(
    reviewedWriteRequest.extend({
      id: z.uuid(),
      write: bsonBytes,
      previewed: z.strictObject({ matched: z.int().min(0), undoable: z.boolean() }),
      typedName: collectionName.optional(),
    }),
  ).returns<HistoryEntry>(),
  /** Continues a stopped or interrupted write with the documents that it did not reach. */
  resume: call(z.strictObject({ id, consent })).returns<HistoryEntry>(),
};
