import type { Tab } from '../../shared/contract/tabs/kinds';
import { plural } from '../../shared/quantities';
import { tabKindOf } from '../core/registry/registry';
import { closeTabs, useWorkspace } from '../core/tabs/tab-store';
import { confirmAction } from '../ui/questions';

export function hasUnsavedChanges(tab: Tab): boolean {
  return tabKindOf(tab).unsavedChanges?.exist(tab) ?? false;
}

/** Closes the tabs that `closes` picks, and asks first if any of them has unsaved changes. */
export function closeTabsAsking(closes: (tab: Tab) => boolean): void {
  const unsaved = useWorkspace.getState().tabs.filter((tab) => closes(tab) && hasUnsavedChanges(tab)).length;
  const run = (): void => closeTabs(closes);
  if (unsaved === 0) return run();
  confirmAction({
    title: `Close ${plural(unsaved, 'tab')} with unsaved changes?`,
    body: 'Nothing of them has been sent to the server.',
    action: 'Close without saving',
    run,
  });
}

export function closeTab(id: string): void {
  closeTabsAsking((tab) => tab.id === id);
}
