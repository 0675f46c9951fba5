import { z } from 'zod';
import { isTimeZone } from '../bson/date';
import { legacyUuidOrders } from '../bson/uuid';
import { limits } from '../limits';
import { id, nothing, target, title } from './common';
import { call } from './define';
import { queryDraft } from './queries';

const tableLayout = z.strictObject({
  /** Keyed by a column's path as JSON. */
  widths: z.array(z.tuple([z.string(), z.number()])),
  expanded: z.array(z.string()),
});

const resultView = z.enum(['table', 'tree', 'json']);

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
  view: resultView,
  layout: tableLayout,
});

const clusterTab = z.strictObject({
  kind: z.literal('cluster'),
  id,
  connectionId: id,
  view: z.enum(['topology', 'pools']),
});

export const workspace = z.strictObject({
  tabs: z.array(z.discriminatedUnion('kind', [collectionTab, clusterTab])).max(limits.tabs),
  activeId: id.optional(),
  /** Pane sizes in pixels, by the pane's name. */
  panes: z.record(z.string().max(64), z.number()),
});

export const settings = z.strictObject({
  theme: z.enum(['system', 'light', 'dark']),
  timeZone: z.string().max(64).refine(isTimeZone, 'Unknown time zone'),
  legacyUuid: z.enum(['binary', ...legacyUuidOrders]),
  jsonSyntax: z.enum(['shell', 'json']),
});

export type Workspace = z.infer<typeof workspace>;
export type Tab = Workspace['tabs'][number];
export type CollectionTab = z.infer<typeof collectionTab>;
export type ClusterTab = z.infer<typeof clusterTab>;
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
