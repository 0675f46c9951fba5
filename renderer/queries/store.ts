import { create } from 'zustand';
import type { HistoryEntry, QueryLibrary } from '../../shared/contract/queries';
import type { CollectionTab } from '../../shared/contract/workspace';
import { optionsInUse, sameDraft } from '../../shared/query/draft';
import { namespaceOf, sameTarget } from '../../shared/query/target';
import { runDraft } from '../documents/session';
import { call, subscribe } from '../ipc';
import { askName } from '../ui/Dialog';
import { notify, notifyFailure } from '../ui/toasts';
import { activeTab, newCollectionTab, updateTab } from '../workspace/store';

export const useQueries = create<QueryLibrary>(() => ({ history: [], saved: [] }));

export function watchQueries(): void {
  subscribe('queries.watch', undefined, (library) => useQueries.setState(library));
}

/** Opens in the current tab only when that holds no typing that would be lost. */
export function openQuery({ target, draft, name }: HistoryEntry & { name?: string }): void {
  const tab = activeTab();
  const shown = { draft, title: name, optionsOpen: optionsInUse(draft).length > 0 };
  if (!name && tab?.kind === 'collection' && sameTarget(tab.target, target) && sameDraft(tab.draft, tab.applied)) {
    updateTab(tab, shown);
    runDraft(tab.id);
  } else newCollectionTab(target, { ...shown, applied: draft });
}

export function saveQuery(tab: CollectionTab): void {
  const { target, draft } = tab;
  const taken = (name: string): boolean =>
    useQueries.getState().saved.some((entry) => entry.name === name && sameTarget(entry.target, target));
  askName({
    title: `Save this query of ${namespaceOf(target)}`,
    initial: tab.title,
    note: (name) => (taken(name) ? 'This replaces the saved query of that name.' : undefined),
    run: (name) =>
      void call('queries.save', { target, draft, name }).then(() => {
        updateTab(tab, { title: name });
        notify(`Saved ${name}`);
      }, notifyFailure),
  });
}
