import { PLAYGROUND_ID } from '../../shared/connections/identity';
import type { Launch } from '../../shared/contract/launch';
import { followConnections, setDatabaseExpanded } from '../core/catalog/catalog-store';
import { connect } from '../core/connections/connect';
import { findConnection, useConnections, watchConnections } from '../core/connections/connection-store';
import { watchJobs } from '../core/jobs/job-store';
import { registeredFeatures, registerFeature } from '../core/registry/registry';
import { useSettings } from '../core/settings/settings-store';
import { openCollection } from '../core/tabs/open-tabs';
import { restoreWorkspace } from '../core/tabs/tab-storage';
import { activeTab, connectionOf, useWorkspace } from '../core/tabs/tab-store';
import { followClusters } from '../core/topology/topology-store';
import { watchTransactions } from '../core/transactions/transaction-store';
import { watchHistory } from '../core/write-history/history-store';
import { reportInterrupted } from '../core/writes/undo';
import { call, subscribe } from '../ipc';
import { waitForMonaco } from '../ui/code-editor/load';
import { notifyFailure } from '../ui/toasts';
import { listenToKeyboard } from './keyboard';
import { connectNativeMenu } from './native-menu';
import { reportQuitWarnings } from './quit-warnings';
import { waitUntilReadyForScreenshot } from './screenshot-readiness';
import { workbenchCommands } from './workbench-commands';

const PLAYGROUND_START = { database: 'shop', collection: 'orders' };

/** Loads all that the first frame needs. */
export async function restore(): Promise<void> {
  registerFeature({ commands: workbenchCommands });
  const { workspace, settings, notices } = await call('workspace.restore', undefined);
  restoreWorkspace(workspace);
  useSettings.setState(settings);
  notices.forEach(notifyFailure);
  followConnections();
  followClusters();
  watchJobs();
  watchTransactions();
  for (const feature of registeredFeatures()) feature.start?.();
  void watchHistory().then(reportInterrupted);
  await watchConnections();
}

function showLaunch(launch: Launch, first: boolean): void {
  const { connectionId: asked, secrets, open, screenshot } = launch;
  for (const feature of registeredFeatures()) feature.onLaunch?.(launch);
  const current = activeTab();
  const connectionId =
    asked ?? (current && connectionOf(current)) ?? (open && useConnections.getState().connections[0]?.id);
  const hasTabs = useWorkspace.getState().tabs.some((tab) => connectionOf(tab) === PLAYGROUND_ID);
  const namespace = open ?? (asked === PLAYGROUND_ID && !hasTabs ? PLAYGROUND_START : undefined);
  if (connectionId && namespace) openCollection({ connectionId, ...namespace });
  const front = activeTab();
  if (front?.kind === 'collection') setDatabaseExpanded(front.target.connectionId, front.target.database, true);

  // The connections of restored tabs come back too, but only the one in front may ask for a password.
  const restored = first
    ? useWorkspace
        .getState()
        .tabs.map(connectionOf)
        .filter((id) => findConnection(id)?.asks.length === 0)
    : [];
  for (const id of new Set([...(connectionId ? [connectionId] : []), ...restored])) {
    const state = findConnection(id)?.status.state;
    // The main process has just tried the one that was asked for, unless that needs a password.
    if (state === 'closed' || (state === 'failed' && !first)) connect(id, id === asked ? secrets : undefined);
  }
  if (screenshot)
    void waitUntilReadyForScreenshot(connectionId).then((outcome) => call('launch.readyForScreenshot', outcome));
}

export function start(): void {
  let first = true;
  subscribe('launch.watch', undefined, (launch) => {
    showLaunch(launch, first);
    first = false;
  });
  listenToKeyboard();
  connectNativeMenu();
  reportQuitWarnings();
  waitForMonaco().catch(notifyFailure);
}
