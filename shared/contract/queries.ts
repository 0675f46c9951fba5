import { z } from 'zod';
import { queryParts } from '../query/draft';
import { id, nothing, target, title } from './common';
import { call, subscription } from './define';

// A draft may be longer than a query can be: what cannot run must still not be lost.
export const draftText = z.string().max(32 * 1024 * 1024);
export const queryDraft = z.record(z.enum(queryParts), draftText);

const historyEntry = z.strictObject({ id, target, draft: queryDraft, at: z.number() });
const savedQuery = historyEntry.extend({ name: title });

export const queryLibrary = z.strictObject({ history: z.array(historyEntry), saved: z.array(savedQuery) });
export type QueryLibrary = z.infer<typeof queryLibrary>;
export type HistoryEntry = z.infer<typeof historyEntry>;
export type SavedQuery = z.infer<typeof savedQuery>;

export const queryContract = {
  watch: subscription(nothing).emits<QueryLibrary>(),
  record: call(z.strictObject({ target, draft: queryDraft })).returns(),
  save: call(z.strictObject({ target, draft: queryDraft, name: title })).returns(),
  remove: call(z.strictObject({ id })).returns(),
  clearHistory: call(z.strictObject({ target })).returns(),
};
