import { z } from 'zod';
import { id, nothing, target, title } from './common';
import { call, subscription } from './define';
import { queryDraft } from './documents';
import { pipelineDraft } from './pipeline';

const historyEntry = z.strictObject({ id, target, draft: queryDraft, at: z.number() });
// `draft` is a query or a pipeline.
const savedQuery = historyEntry.extend({ name: title, draft: z.union([queryDraft, pipelineDraft]) });

export const queryLibrary = z.strictObject({ history: z.array(historyEntry), saved: z.array(savedQuery) });
export type StoredQueries = z.infer<typeof queryLibrary>;
export type SavedQuery = z.infer<typeof savedQuery>;

export const savedQueriesContract = {
  watch: subscription(nothing).emits<StoredQueries>(),
  record: call(z.strictObject({ target, draft: queryDraft })).returns(),
  save: call(savedQuery.pick({ target: true, draft: true, name: true })).returns(),
  remove: call(z.strictObject({ id })).returns(),
  clearHistory: call(z.strictObject({ target })).returns(),
};
