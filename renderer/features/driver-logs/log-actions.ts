import type { LogFile } from '../../../shared/contract/cluster';
import { limits } from '../../../shared/limits';
import { openCluster } from '../../core/tabs/open-tabs';
import { activeTab, updateTab, useWorkspace } from '../../core/tabs/tab-store';
import { call } from '../../ipc';
import { showLazyDialog } from '../../ui/Dialog';
import { fileName } from '../../ui/files';

export function logName({ path, follow }: LogFile): string {
  return fileName(path) + (follow ? ', followed' : '');
}

export function showLogDialog(connectionId: string): void {
  showLazyDialog(import('./LogDialog'), { connectionId });
}

/** Opens the log in the connection's cluster tab. */
export function openLog(connectionId: string, file: LogFile): void {
  openCluster(connectionId);
  const tab = activeTab();
  if (tab?.kind !== 'cluster') return;
  const logs = [file, ...(tab.logs ?? []).filter(({ path }) => path !== file.path)].slice(0, limits.openLogs);
  updateTab(tab, { logs, source: { kind: 'log', file }, view: tab.view === 'lab' ? 'topology' : tab.view });
}

/** A log is read only for as long as a tab has it as its source. */
export function closeUnusedLogs(): void {
  let before = '[]';
  useWorkspace.subscribe(({ tabs }) => {
    const files = tabs.flatMap((tab) => (tab.kind === 'cluster' && tab.source?.kind === 'log' ? tab.source.file : []));
    if (JSON.stringify(files) !== before) void call('driverLogs.keepOnly', { files });
    before = JSON.stringify(files);
  });
}
