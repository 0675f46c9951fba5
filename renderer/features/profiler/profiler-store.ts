// This file tracks the levels that Sextant has changed, and offers to put them back.
import { create } from 'zustand';
import type { Tab } from '../../../shared/contract/tabs/kinds';
import type { Workspace } from '../../../shared/contract/workspace';
import type { DatabaseTarget } from '../../../shared/query/target';
import { findConnection, onStateChange } from '../../core/connections/connection-store';
import { activeTab, useWorkspace } from '../../core/tabs/tab-store';
import { call, subscribe } from '../../ipc';
import { notify, notifyFailure, offer } from '../../ui/toasts';

export const useProfiled = create<{ changed: DatabaseTarget[] }>(() => ({ changed: [] }));

export function isChanged({ connectionId, database }: DatabaseTarget, { changed } = useProfiled.getState()): boolean {
  return changed.some((other) => other.connectionId === connectionId && other.database === database);
}

export function restoreLevel({ connectionId, database }: DatabaseTarget): Promise<void> {
  return call('profiler.leave', { target: { connectionId, database }, keep: false }).then(
    (setByOthers) =>
      setByOthers.length === 0
        ? notify(`The profiler of ${database} is as it was`)
        : offer(
            `The profiler of ${database} is restored, except for what someone else has set since on ${setByOthers.join(', ')}.`,
            [],
          ),
    notifyFailure,
  );
}

function offerRestore({ connectionId, database }: DatabaseTarget, text: string): void {
  const target = { connectionId, database };
  offer(text, [
    { label: 'Restore', run: () => void restoreLevel(target) },
    { label: 'Keep', run: () => void call('profiler.leave', { target, keep: true }).catch(notifyFailure) },
  ]);
}

/** A failure here has no effect: the record stays on disk, and is looked at when the connection next opens. */
async function offerLeftOver(connectionId: string): Promise<void> {
  const targets = await call('profiler.leftOver', { connectionId }).catch(() => []);
  const name = findConnection(connectionId)?.name;
  for (const target of targets)
    offerRestore(
      target,
      `Sextant changed the profiler of ${target.database} on ${name} earlier, and did not put it back.`,
    );
}

function profilerInFront(workspace: Workspace): (Tab & { kind: 'database' }) | undefined {
  const tab = activeTab(workspace);
  return tab?.kind === 'database' && tab.page === 'profiler' ? tab : undefined;
}

export function watchProfiler(): void {
  subscribe('profiler.watchChanged', undefined, (changed) => useProfiled.setState({ changed }));
  onStateChange((connectionId, state) => {
    if (state === 'connected') void offerLeftOver(connectionId);
  });
  useWorkspace.subscribe((now, before) => {
    const left = profilerInFront(before);
    const gone = before.tabs
      .filter((tab) => tab.kind === 'database')
      .filter(({ id }) => !now.tabs.some((tab) => tab.id === id));
    for (const { id } of gone) void call('profiler.close', { tabId: id });
    // Going to another tab to run a query is part of profiling, so only the status bar speaks of it then.
    const turnedAway = left && now.activeId === left.id && !profilerInFront(now) ? [left] : [];
    for (const tab of [...gone, ...turnedAway].filter((one) => isChanged(one)))
      offerRestore(tab, `The profiler of ${tab.database} is still as you set it.`);
  });
}
