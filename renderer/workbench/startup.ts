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

/** Opens the collection that the command line names. Returns the id of the connection that the launch is about. */
function openRequestedTab({ connectionId: requestedId, open }: Launch): string | undefined {
  const current = activeTab();
  const connectionId =
    requestedId ?? (current && connectionOf(current)) ?? (open && useConnections.getState().connections[0]?.id);
  const playgroundHasTabs = useWorkspace.getState().tabs.some((tab) => connectionOf(tab) === PLAYGROUND_ID);
  const namespace = open ?? (requestedId === PLAYGROUND_ID && !playgroundHasTabs ? PLAYGROUND_START : undefined);
  if (connectionId && namespace) openCollection({ connectionId, ...namespace });
  const front = activeTab();
  if (front?.kind === 'collection') setDatabaseExpanded(front.target.connectionId, front.target.database, true);
  return connectionId;
}

/** The connections of restored tabs come back, but only the one in front may ask for a password. */
function connectionsToRestore(): string[] {
  const ids = useWorkspace.getState().tabs.map(connectionOf);
  return ids.filter((id) => findConnection(id)?.asks.length === 0);
}

function showLaunch(launch: Launch, isFirst: boolean): void {
  for (const feature of registeredFeatures()) feature.onLaunch?.(launch);
  const connectionId = openRequestedTab(launch);
  for (const id of new Set([...(connectionId ? [connectionId] : []), ...(isFirst ? connectionsToRestore() : [])])) {
    const state = findConnection(id)?.status.state;
    // The main process has just tried the one that was asked for, unless that needs a password.
    if (state === 'closed' || (state === 'failed' && !isFirst))
      connect(id, id === launch.connectionId ? launch.secrets : undefined);
  }
  if (launch.screenshot)
    void waitUntilReadyForScreenshot(connectionId).then((outcome) => call('launch.readyForScreenshot', outcome));
}

export function start(): void {
  let isFirst = true;
  subscribe('launch.watch', undefined, (launch) => {
    showLaunch(launch, isFirst);
    isFirst = false;
  });
  listenToKeyboard();
  connectNativeMenu();
  reportQuitWarnings();
  waitForMonaco().catch(notifyFailure);
}
