import type { Tab } from '../../../shared/contract/tabs/kinds';
import type { DatabaseTarget, Target } from '../../../shared/query/target';
import { useWorkspace } from './tab-store';

/** This names a collection, or a whole database if `collection` is absent. */
type Renamed = DatabaseTarget & Partial<Target>;
type RenameListener = (before: Tab, after: Tab) => void;

const renameListeners: RenameListener[] = [];

/** The listener is called for each tab that a rename moves, while the old tab is still open. */
export function onTabRenamed(listener: RenameListener): void {
  renameListeners.push(listener);
}

function isWithin(shown: Renamed, { connectionId, database, collection }: Renamed): boolean {
  if (shown.connectionId !== connectionId || shown.database !== database) return false;
  return collection === undefined || shown.collection === collection;
}

function underNewName(tab: Tab, from: Renamed, to: Renamed): Tab | undefined {
  if ('target' in tab) return isWithin(tab.target, from) ? { ...tab, target: { ...tab.target, ...to } } : undefined;
  if ('database' in tab) return isWithin(tab, from) ? { ...tab, database: to.database } : undefined;
  return undefined;
}

/** A change stream's resume token is valid only under the old name. */
function withoutResumeToken(tab: Tab): Tab {
  return 'changes' in tab && tab.changes ? { ...tab, changes: { ...tab.changes, token: undefined } } : tab;
}

/** Moves tabs to the new name. Each keeps its saved state and gets a new id, so its memory of the old name is freed. */
export function followRename(from: Renamed, to: Renamed): void {
  const { tabs, activeId } = useWorkspace.getState();
  const moved = tabs.map((before): Tab => {
    const renamed = underNewName(before, from, to);
    if (!renamed) return before;
    const after = { ...withoutResumeToken(renamed), id: crypto.randomUUID() };
    for (const listener of renameListeners) listener(before, after);
    return after;
  });
  useWorkspace.setState({ tabs: moved, activeId: moved[tabs.findIndex(({ id }) => id === activeId)]?.id });
}
