import type { Tab } from '../../shared/contract/tabs/kinds';
import { plural } from '../../shared/quantities';
import { closeTabs, useWorkspace } from '../core/tabs/tab-store';
import { hasUnsaved } from '../features/documents/unsaved-edits';
import { confirmAction } from '../ui/questions';

/** Asks first if any of them has unsaved edits. */
export function closeTabsAsking(closes: (tab: Tab) => boolean): void {
  const unsaved = useWorkspace.getState().tabs.filter((tab) => closes(tab) && hasUnsaved(tab.id)).length;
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
