// Tabs and pane sizes. Every change goes straight to the main process, so a crash loses none.
import { create } from 'zustand';
import type { CollectionTab, DatabaseTab, PipelinePage, Tab, Workspace } from '../../../shared/contract/workspace';
import { limits } from '../../../shared/limits';
import { emptyPipeline } from '../../../shared/pipeline/stage';
import { emptyDraft } from '../../../shared/query/draft';
import { sameTarget, type DatabaseTarget, type Target } from '../../../shared/query/target';
import { call } from '../../ipc';
import { notifyFailure } from '../../ui/toasts';

const REOPENABLE_TABS = 20;

export const blankPipelinePage: PipelinePage = {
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

export const useWorkspace = create<Workspace>(() => ({ tabs: [], panes: {} }));
let closedTabs: Tab[] = [];

function change(changes: Partial<Workspace>): void {
  useWorkspace.setState(changes);
  call('workspace.save', useWorkspace.getState()).catch(notifyFailure);
}

export function activeTab({ tabs, activeId }: Workspace = useWorkspace.getState()): Tab | undefined {
  return tabs.find(({ id }) => id === activeId);
}

export function connectionOf(tab: Tab): string {
  return tab.kind === 'collection' ? tab.target.connectionId : tab.connectionId;
}

export function collectionTab(id: string): CollectionTab | undefined {
  return useWorkspace.getState().tabs.find((tab): tab is CollectionTab => tab.id === id && tab.kind === 'collection');
}

export function activateTab(activeId: string): void {
  change({ activeId });
}

export function updateTab<T extends Tab>({ id }: T, changes: Partial<T>): void {
  change({ tabs: useWorkspace.getState().tabs.map((tab) => (tab.id === id ? { ...tab, ...changes } : tab)) });
}

function addTab(tab: Tab): void {
  const { tabs } = useWorkspace.getState();
  if (tabs.length >= limits.tabs) notifyFailure(`At most ${limits.tabs} tabs can be open. Close some first.`);
  else change({ tabs: [...tabs, tab], activeId: tab.id });
}

export function newCollectionTab(target: Target, initial: Partial<CollectionTab> = {}): void {
  const blank = { draft: emptyDraft, applied: emptyDraft, optionsOpen: false, layout: { widths: [], expanded: [] } };
  const pages = { page: 'documents', builderOpen: false, pipeline: blankPipelinePage } as const;
  addTab({ kind: 'collection', target, view: 'table', ...blank, ...pages, ...initial, id: crypto.randomUUID() });
}

/** Goes to the collection's tab if it has one. */
export function openCollection(target: Target): void {
  const shows = (tab: Tab | undefined): boolean => tab?.kind === 'collection' && sameTarget(tab.target, target);
  if (shows(activeTab())) return;
  const existing = useWorkspace.getState().tabs.find(shows);
  if (existing) activateTab(existing.id);
  else newCollectionTab(target);
}

/** There is one tab of this kind for a connection, or for a database. `changes` are made to one that is open already. */
function openOnly<T extends Exclude<Tab, CollectionTab>>(fresh: T, changes: Partial<T> = {}): void {
  const databaseOf = (tab: Tab): string | undefined => (tab.kind === 'database' ? tab.database : undefined);
  const existing = useWorkspace
    .getState()
    .tabs.find(
      (tab): tab is T =>
        tab.kind === fresh.kind && connectionOf(tab) === fresh.connectionId && databaseOf(tab) === databaseOf(fresh),
    );
  if (!existing) return addTab(fresh);
  updateTab(existing, changes);
  activateTab(existing.id);
}

export function openDatabase(
  { connectionId, database }: DatabaseTarget,
  shown: Pick<DatabaseTab, 'page' | 'bucket'>,
): void {
  openOnly<DatabaseTab>({ kind: 'database', id: crypto.randomUUID(), connectionId, database, ...shown }, shown);
}

export function openCluster(connectionId: string): void {
  openOnly({ kind: 'cluster', id: crypto.randomUUID(), connectionId, view: 'topology' });
}

export function openServer(connectionId: string): void {
  openOnly({ kind: 'server', id: crypto.randomUUID(), connectionId, page: 'operations' });
}

export function openHistory(connectionId: string, selectedId?: string): void {
  openOnly({ kind: 'history', id: crypto.randomUUID(), connectionId, selectedId }, { selectedId });
}

type RenameListener = (before: Tab, after: Tab) => void;
const renameListeners: RenameListener[] = [];

/** The listener is called for each tab that a rename moves, while the old tab is still open. */
export function onTabRenamed(listener: RenameListener): void {
  renameListeners.push(listener);
}

/** Tabs keep their drafts. Each gets a new id, so that nothing that it read under the old name is kept. */
export function followRename(from: DatabaseTarget & Partial<Target>, to: DatabaseTarget & Partial<Target>): void {
  const { tabs, activeId } = useWorkspace.getState();
  const moved = tabs.map((tab): Tab => {
    const place =
      tab.kind === 'collection'
        ? tab.target
        : tab.kind === 'database' && !from.collection
          ? { ...tab, collection: undefined }
          : undefined;
    if (
      place?.connectionId !== from.connectionId ||
      place.database !== from.database ||
      (from.collection ?? place.collection) !== place.collection
    )
      return tab;
    // A resume token belongs to the old name.
    const changes = 'changes' in tab && tab.changes ? { ...tab.changes, token: undefined } : undefined;
    const fresh = { id: crypto.randomUUID(), changes };
    return tab.kind === 'collection'
      ? { ...tab, ...fresh, target: { ...tab.target, ...to } }
      : { ...(tab as DatabaseTab), ...fresh, database: to.database };
  });
  for (const [index, before] of tabs.entries()) {
    const after = moved[index] ?? before;
    if (after !== before) for (const listener of renameListeners) listener(before, after);
  }
  change({ tabs: moved, activeId: moved[tabs.findIndex(({ id }) => id === activeId)]?.id });
}

export function closeTabs(closes: (tab: Tab) => boolean): void {
  const { tabs, activeId } = useWorkspace.getState();
  const stays = (tab: Tab): boolean => !closes(tab);
  const position = tabs.findIndex(({ id }) => id === activeId);
  closedTabs = [...closedTabs, ...tabs.filter(closes)].slice(-REOPENABLE_TABS);
  change({ tabs: tabs.filter(stays), activeId: (tabs.slice(position).find(stays) ?? tabs.findLast(stays))?.id });
}

export function closeTabsOf(connectionId: string): void {
  closeTabs((tab) => connectionOf(tab) === connectionId);
  closedTabs = closedTabs.filter((tab) => connectionOf(tab) !== connectionId);
}

export function canReopenTab(): boolean {
  return closedTabs.length > 0;
}

export function reopenTab(): void {
  const tab = closedTabs.pop();
  if (tab) addTab(tab);
}

export function stepTab(step: 1 | -1): void {
  const { tabs, activeId } = useWorkspace.getState();
  const next = tabs.at((tabs.findIndex(({ id }) => id === activeId) + step) % tabs.length);
  if (next) activateTab(next.id);
}

export function rememberPane(name: string, pixels: number): void {
  change({ panes: { ...useWorkspace.getState().panes, [name]: Math.round(pixels) } });
}
