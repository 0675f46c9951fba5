import { z } from 'zod';
import { collectionIdentity, consent, id, nothing, target } from './common';
import { call, subscription } from './define';

/** The format of `history.json` and of the files in `undo/`. */
export const HISTORY_VERSION = 2;

const count = z.int().min(0);

export const historyEntry = z.strictObject({
  /** Also the name of its files. */
  id: z.uuid(),
  target,
  /** The collection that was written to. Entries of format 1 have none, and go by the name in `target`. */
  identity: collectionIdentity.optional(),
  /** The connection's hosts at the time. It may since have been edited to lead somewhere else. */
  hosts: z.string(),
  at: z.number(),
  kind: z.enum(['edit', 'insert', 'delete', 'bulkUpdate', 'bulkDelete', 'pipeline']),
  summary: z.string(),
  /**
   * `pending` waits for its transaction. `stopped` ended early with exact counts. `interrupted` was cut off, and its
   * last batch must be looked up. `unknown` cannot be looked up.
   */
  state: z.enum(['running', 'pending', 'done', 'stopped', 'interrupted', 'unknown']),
  counts: z.strictObject({ matched: count, modified: count, inserted: count, deleted: count }),
  /** How many documents a bulk write set out to do. */
  planned: count.optional(),
  /** Its documents are kept, so it can be shown and undone. */
  undoable: z.boolean(),
  inTransaction: z.boolean(),
  /** Its transaction's commit has been sent. */
  committing: z.boolean().optional(),
  /** The size of its files. */
  bytes: count,
  /** Why it stopped, or what the server could not confirm. */
  problem: z.string().optional(),
  /** What else it did, which undo does not take back. */
  caveat: z.string().optional(),
  undo: z.strictObject({ state: z.enum(['running', 'stopped', 'done']), restored: count, skipped: count }).optional(),
});
export type HistoryEntry = z.infer<typeof historyEntry>;

export interface ChangePage {
  /** As `packChanges` writes them. */
  bytes: Uint8Array;
  /** For skipped documents, why each was. */
  reasons: string[];
  more: boolean;
}

export const historyContract = {
  /** Every connection's writes, the newest first. */
  watch: subscription(nothing).emits<HistoryEntry[]>(),
  /** Of a skipped document, `before` is what undo found and `after` is what it would have put there. */
  changes: call(z.strictObject({ id, list: z.enum(['changes', 'skipped']), offset: count })).returns<ChangePage>(),
  /** Finds out how far an interrupted write got. It writes nothing. */
  settle: call(z.strictObject({ id })).returns<HistoryEntry>(),
  undo: call(z.strictObject({ id, consent })).returns<HistoryEntry>(),
  /** Stops a bulk write or an undo after its current batch. */
  stop: call(z.strictObject({ id })).returns(),
  clear: call(z.strictObject({ connectionId: id })).returns(),
};
