// This store holds the open tabs with their saved state, and the sizes of panes. A new kind of tab needs nothing here.
import { create } from 'zustand';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { Tab, TabKind, TabOfKind } from '../../../shared/contract/tabs/kinds';
import type { Workspace } from '../../../shared/contract/workspace';
import { limits } from '../../../shared/limits';
import { notifyFailure } from '../../ui/toasts';

const REOPENABLE_TABS = 20;

/** A tab has no id until it is opened. */
export type NewTab<Kind extends TabKind> = { kind: Kind } & Omit<TabOfKind<Kind>, 'id'>;

export const useWorkspace = create<Workspace>(() => ({ tabs: [], panes: {} }));
let closedTabs: Tab[] = [];

export function activeTab({ tabs, activeId }: Workspace = useWorkspace.getState()): Tab | undefined {
  return tabs.find(({ id }) => id === activeId);
}

/** Returns the tab as it is now, or undefined if it has been closed. */
export function findTab(tabId: string): Tab | undefined {
  return useWorkspace.getState().tabs.find(({ id }) => id === tabId);
}

export function collectionTab(id: string): CollectionTab | undefined {
  const tab = findTab(id);
  return tab?.kind === 'collection' ? tab : undefined;
}

export function connectionOf(tab: Tab): string {
  return 'target' in tab ? tab.target.connectionId : tab.connectionId;
}

export function activateTab(activeId: string): void {
  useWorkspace.setState({ activeId });
}

export function updateTab<T extends Tab>({ id }: T, changes: Partial<T>): void {
  useWorkspace.setState(({ tabs }) => ({ tabs: tabs.map((tab) => (tab.id === id ? { ...tab, ...changes } : tab)) }));
}

/** Opens the tab in front, under a new id. */
export function openTab<Kind extends TabKind>(newTab: NewTab<Kind>): void {
  const { tabs } = useWorkspace.getState();
  if (tabs.length >= limits.tabs) return notifyFailure(`At most ${limits.tabs} tabs can be open. Close some first.`);
  const tab = { ...newTab, id: crypto.randomUUID() } as unknown as Tab;
  useWorkspace.setState({ tabs: [...tabs, tab], activeId: tab.id });
}

function placeOf(tab: Tab): string {
  return JSON.stringify([tab.kind, connectionOf(tab), 'database' in tab && tab.database]);
}

/**
 * Opens a tab of a kind that a connection has only one of, or a database if the tab names one. If that tab is open
 * already, it comes to the front with `changes` made to it.
 */
export function openSingleTab<Kind extends TabKind>(
  newTab: NewTab<Kind>,
  changes: Partial<TabOfKind<Kind>> = {},
): void {
  const place = placeOf(newTab as unknown as Tab);
  const existing = useWorkspace.getState().tabs.find((tab): tab is TabOfKind<Kind> => placeOf(tab) === place);
  if (!existing) return openTab(newTab);
  updateTab(existing, changes);
  activateTab(existing.id);
}

export function closeTabs(closes: (tab: Tab) => boolean): void {
  const { tabs, activeId } = useWorkspace.getState();
  const stays = (tab: Tab): boolean => !closes(tab);
  const position = tabs.findIndex(({ id }) => id === activeId);
  const nextActive = tabs.slice(position).find(stays) ?? tabs.findLast(stays);
  closedTabs = [...closedTabs, ...tabs.filter(closes)].slice(-REOPENABLE_TABS);
  useWorkspace.setState({ tabs: tabs.filter(stays), activeId: nextActive?.id });
}

/** Closes the tabs of a connection that is being removed, so they cannot be reopened. */
export function closeTabsOf(connectionId: string): void {
  closeTabs((tab) => connectionOf(tab) === connectionId);
  closedTabs = closedTabs.filter((tab) => connectionOf(tab) !== connectionId);
}

export function canReopenTab(): boolean {
  return closedTabs.length > 0;
}

export function reopenTab(): void {
  const tab = closedTabs.pop();
  if (tab) openTab(tab);
}

export function stepTab(step: 1 | -1): void {
  const { tabs, activeId } = useWorkspace.getState();
  const next = tabs.at((tabs.findIndex(({ id }) => id === activeId) + step) % tabs.length);
  if (next) activateTab(next.id);
}

export function rememberPane(name: string, pixels: number): void {
  useWorkspace.setState(({ panes }) => ({ panes: { ...panes, [name]: Math.round(pixels) } }));
}
