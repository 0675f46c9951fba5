// Many features lead to these kinds of tab, so the ways to open them are here. A kind that only its own feature opens
// needs nothing in this file: that feature calls `openTab` or `openSingleTab`.
import type { PipelinePageState } from '../../../shared/contract/pipeline';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import type { Tab } from '../../../shared/contract/tabs/kinds';
import { limits } from '../../../shared/limits';
import { emptyPipeline } from '../../../shared/pipeline/stage';
import { emptyDraft } from '../../../shared/query/draft';
import { sameTarget, type DatabaseTarget, type Target } from '../../../shared/query/target';
import { activateTab, activeTab, openSingleTab, openTab, useWorkspace } from './tab-store';

export const blankPipelinePage: PipelinePageState = {
  draft: emptyPipeline,
  shows: 'stage',
  asText: false,
  prefersCode: false,
  optionsOpen: false,
  sample: limits.previewSample,
  view: 'table',
  layout: { widths: [], expanded: [] },
  chart: { kind: 'bar' },
};

export function newCollectionTab(target: Target, initial: Partial<CollectionTab> = {}): void {
  openTab({
    kind: 'collection',
    target,
    page: 'documents',
    draft: emptyDraft,
    applied: emptyDraft,
    optionsOpen: false,
    builderOpen: false,
    view: 'table',
    layout: { widths: [], expanded: [] },
    pipeline: blankPipelinePage,
    ...initial,
  });
}

/** Goes to the collection's tab, and opens one if it has none. */
export function openCollection(target: Target): void {
  const shows = (tab: Tab | undefined): boolean => tab?.kind === 'collection' && sameTarget(tab.target, target);
  if (shows(activeTab())) return;
  const existing = useWorkspace.getState().tabs.find(shows);
  if (existing) activateTab(existing.id);
  else newCollectionTab(target);
}

export function openDatabase(
  { connectionId, database }: DatabaseTarget,
  shown: Pick<DatabaseTab, 'page' | 'bucket'>,
): void {
  openSingleTab({ kind: 'database', connectionId, database, ...shown }, shown);
}

export function openCluster(connectionId: string): void {
  openSingleTab({ kind: 'cluster', connectionId, view: 'topology' });
}

export function openServer(connectionId: string): void {
  openSingleTab({ kind: 'server', connectionId, page: 'operations' });
}

export function openHistory(connectionId: string, selectedId?: string): void {
  openSingleTab({ kind: 'history', connectionId, selectedId }, { selectedId });
}
