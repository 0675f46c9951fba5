// Every change goes straight to the main process, so that a crash loses none. Only the tab that changed is sent.
import type { Arrangement, Workspace } from '../../../shared/contract/workspace';
import { call } from '../../ipc';
import { notifyFailure } from '../../ui/toasts';
import { useWorkspace } from './tab-store';

function arrangementOf({ tabs, activeId, panes }: Workspace): Arrangement {
  return { tabIds: tabs.map(({ id }) => id), activeId, panes };
}

function sendChanges(before: Workspace, now: Workspace): void {
  const unchanged = new Set(before.tabs);
  for (const tab of now.tabs) {
    if (!unchanged.has(tab)) call('workspace.saveTab', tab).catch(notifyFailure);
  }
  const arrangement = arrangementOf(now);
  if (JSON.stringify(arrangement) !== JSON.stringify(arrangementOf(before)))
    call('workspace.arrange', arrangement).catch(notifyFailure);
}

/** Opens the stored tabs, and stores every change from then on. */
export function restoreWorkspace(stored: Workspace): void {
  useWorkspace.setState(stored);
  // Another listener can change the store while it is being told of a change, so this one keeps its own "before".
  let sent = stored;
  useWorkspace.subscribe(() => {
    const now = useWorkspace.getState();
    sendChanges(sent, now);
    sent = now;
  });
}
