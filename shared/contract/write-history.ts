import { z } from 'zod';
import { collectionIdentity, consent, id, nothing, target } from './common';
import { call, subscription } from './define';

/** The format version of `history.json` and of the files in `undo/`. */
export const HISTORY_VERSION = 2;

const count = z.int().min(0);

export const historyEntry = z.strictObject({
  /** The id also names the entry's files. */
  id: z.uuid(),
  target,
  /** The collection that was written to. Entries of format 1 have none, and go by the name in `target`. */
  identity: collectionIdentity.optional(),
  /**
   * The connection's hosts at the time of the write. The connection may since have been edited to lead somewhere else.
   */
  hosts: z.string(),
  at: z.number(),
  kind: z.enum(['edit', 'insert', 'delete', 'bulkUpdate', 'bulkDelete', 'pipeline']),
  summary: z.string(),
  /**
   * A `pending` write waits for its transaction. A `stopped` one ended early with exact counts. An `interrupted` one
   * was cut off, and its last batch must be looked up on the server. For an `unknown` one, that lookup is not possible.
   */
  state: z.enum(['running', 'pending', 'done', 'stopped', 'interrupted', 'unknown']),
  counts: z.strictObject({ matched: count, modified: count, inserted: count, deleted: count }),
  /** The number of documents that a bulk write set out to change. */
  planned: count.optional(),
  /** The write's documents are kept, so it can be shown and undone. */
  undoable: z.boolean(),
  inTransaction: z.boolean(),
  /** The commit of the write's transaction has been sent. */
  committing: z.boolean().optional(),
  /** The size of the entry's files. */
  bytes: count,
  /** The reason why the write stopped, or what the server could not confirm. */
  problem: z.string().optional(),
  /** A side effect of the write, which undo does not take back. */
  caveat: z.string().optional(),
  undo: z.strictObject({ state: z.enum(['running', 'stopped', 'done']), restored: count, skipped: count }).optional(),
});
export type HistoryEntry = z.infer<typeof historyEntry>;

export interface ChangePage {
  /** The changes, as `packChanges` writes them. */
  bytes: Uint8Array;
  /** In the list of skipped documents, the reason why each was skipped. */
  reasons: string[];
  more: boolean;
}

export const writeHistoryContract = {
  /** Emits the writes of every connection, newest first. */
  watch: subscription(nothing).emits<HistoryEntry[]>(),
  /** For a skipped document, `before` is what undo found and `after` is what undo would have put there. */
  changes: call(z.strictObject({ id, list: z.enum(['changes', 'skipped']), offset: count })).returns<ChangePage>(),
  /** Finds out how far an interrupted write got. It writes nothing. */
  recover: call(z.strictObject({ id })).returns<HistoryEntry>(),
  undo: call(z.strictObject({ id, consent })).returns<HistoryEntry>(),
  clear: call(z.strictObject({ connectionId: id })).returns(),
};
