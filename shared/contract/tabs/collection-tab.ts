import { z } from 'zod';
import { bulkUpdateDraft } from '../bulk';
import { changesDraft } from '../change-streams';
import { id, target, title } from '../common';
import { queryDraft, resultView, tableLayout } from '../documents';
import { unsavedEdit, unfinishedText } from '../editing';
import { pipelinePage } from '../pipeline';
import { validatorDraft } from '../validation';

export const collectionTab = z.strictObject({
  kind: z.literal('collection'),
  id,
  target,
  /** A tab that was opened from a saved query has that query's name. */
  title: title.optional(),
  page: z.enum(['documents', 'pipeline', 'schema', 'indexes', 'validation', 'changes']),
  draft: queryDraft,
  /** The results belong to this query. Only this one is ever run again unasked, never the draft. */
  applied: queryDraft,
  optionsOpen: z.boolean(),
  builderOpen: z.boolean(),
  view: resultView,
  layout: tableLayout,
  pipeline: pipelinePage,
  validation: validatorDraft.optional(),
  changes: changesDraft.optional(),
  edits: z.array(unsavedEdit).optional(),
  texts: z.array(unfinishedText).optional(),
  bulk: bulkUpdateDraft.optional(),
});
export type CollectionTab = z.infer<typeof collectionTab>;
