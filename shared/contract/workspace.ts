import { z } from 'zod';
import { isTimeZone } from '../bson/date';
import { legacyUuidOrders } from '../bson/uuid';
import { bulkParts } from '../bulk/draft';
import { languageNames } from '../codegen/request';
import { labNumberNames } from '../lab/settings';
import { limits } from '../limits';
import { logFile, otherSource } from './cluster';
import { collectionName, databaseName, draftText, filePath, id, nothing, target, title } from './common';
import { call } from './define';
import { pipelineDraft } from './pipeline';
import { queryDraft } from './saved-queries';
import { validationAction, validationLevel } from './validation';

const tableLayout = z.strictObject({
  /** Keyed by a column's path as JSON. */
  widths: z.array(z.tuple([z.string(), z.number()])),
  expanded: z.array(z.string()),
});

const resultView = z.enum(['table', 'tree', 'json']);

const pipelinePage = z.strictObject({
  draft: pipelineDraft,
  selectedId: id.optional(),
  /** What is shown beside the stages. */
  shows: z.enum(['stage', 'results']),
  asText: z.boolean(),
  prefersCode: z.boolean(),
  optionsOpen: z.boolean(),
  /** How many documents a preview starts from; 0 turns previews off. */
  sample: z.int().min(0).max(1_000_000),
  view: z.enum([...resultView.options, 'chart']),
  layout: tableLayout,
  chart: z.strictObject({ kind: z.enum(['bar', 'line']), label: z.string().optional(), value: z.string().optional() }),
});

const changes = z.strictObject({
  mode: z.enum(['stream', 'tail']),
  text: draftText,
  lookUp: z.boolean(),
  /** The resume token of the last event that was shown, in base64. */
  token: draftText.optional(),
});

const collectionTab = z.strictObject({
  kind: z.literal('collection'),
  id,
  target,
  /** The name of the saved query that the tab was opened from. */
  title: title.optional(),
  draft: queryDraft,
  /** The query that the results belong to. It alone is run again unasked, never the draft. */
  applied: queryDraft,
  optionsOpen: z.boolean(),
  builderOpen: z.boolean(),
  view: resultView,
  layout: tableLayout,
  page: z.enum(['documents', 'pipeline', 'schema', 'indexes', 'validation', 'changes']),
  pipeline: pipelinePage,
  /** An unsaved validator, and the text of the stored one that it began as. */
  validation: z
    .strictObject({ text: draftText, level: validationLevel, action: validationAction, begunOn: draftText })
    .optional(),
  changes: changes.optional(),
  /** Unsaved edits, each a document as it was shown and as it was edited, in base64. */
  edits: z.array(z.strictObject({ base: draftText, mine: draftText, projection: draftText.optional() })).optional(),
  /** Unfinished text: of documents to insert, or with `base` of the document that it edits. */
  texts: z
    .array(z.strictObject({ base: draftText.optional(), projection: draftText.optional(), text: draftText }))
    .optional(),
  bulk: z
    .strictObject({ texts: z.record(z.enum(bulkParts), draftText), upsert: z.boolean(), begunOn: draftText.optional() })
    .optional(),
});

const clusterTab = z.strictObject({
  kind: z.literal('cluster'),
  id,
  connectionId: id,
  view: z.enum(['topology', 'pools', 'commands', 'events', 'lab']),
  /** Without one, Sextant's own client of the connection. */
  source: otherSource.optional(),
  /** The logs that its list of sources offers. */
  logs: z.array(logFile).max(limits.openLogs).optional(),
  lab: z
    .strictObject({ texts: z.record(z.enum(labNumberNames), draftText), retries: z.boolean(), workloadId: id })
    .optional(),
});

const historyTab = z.strictObject({ kind: z.literal('history'), id, connectionId: id, selectedId: id.optional() });

const databaseTab = z.strictObject({
  kind: z.literal('database'),
  id,
  connectionId: id,
  database: databaseName,
  page: z.enum(['collections', 'profiler', 'changes', 'files', 'migrations']),
  /** The profiler shows this mongod log. */
  log: filePath.optional(),
  changes: changes.optional(),
  bucket: collectionName.optional(),
  migrations: z.strictObject({ dir: filePath, group: title }).optional(),
});

const serverTab = z.strictObject({
  kind: z.literal('server'),
  id,
  connectionId: id,
  page: z.enum(['operations', 'changes']),
  changes: changes.optional(),
});

export const workspace = z.strictObject({
  tabs: z
    .array(z.discriminatedUnion('kind', [collectionTab, databaseTab, serverTab, clusterTab, historyTab]))
    .max(limits.tabs),
  activeId: id.optional(),
  /** Pane sizes in pixels, by the pane's name. */
  panes: z.record(z.string().max(64), z.number()),
});

export const settings = z.strictObject({
  theme: z.enum(['system', 'light', 'dark']),
  timeZone: z.string().max(64).refine(isTimeZone, 'Unknown time zone'),
  legacyUuid: z.enum(['binary', ...legacyUuidOrders]),
  jsonSyntax: z.enum(['shell', 'json']),
  codeLanguage: z.enum(languageNames),
});

export type Workspace = z.infer<typeof workspace>;
export type Tab = Workspace['tabs'][number];
export type CollectionTab = z.infer<typeof collectionTab>;
export type PipelinePage = z.infer<typeof pipelinePage>;
export type DatabaseTab = z.infer<typeof databaseTab>;
export type ServerTab = z.infer<typeof serverTab>;
export type ChangesDraft = z.infer<typeof changes>;
export type ClusterTab = z.infer<typeof clusterTab>;
export type HistoryTab = z.infer<typeof historyTab>;
export type TableLayout = z.infer<typeof tableLayout>;
export type ResultView = z.infer<typeof resultView>;
export type Settings = z.infer<typeof settings>;

export interface Restored {
  workspace: Workspace;
  settings: Settings;
  /** What went wrong while reading stored files. */
  notices: string[];
}

export const workspaceContract = {
  restore: call(nothing).returns<Restored>(),
  save: call(workspace).returns(),
  saveSettings: call(settings).returns(),
};
