import { Clock } from 'lucide-react';
import { Tooltip } from 'radix-ui';
import type { ReactNode } from 'react';
import { isOpen, useConnections } from '../core/connections/connection-store';
import { useSettings } from '../core/settings/settings-store';
import { Split } from '../core/tabs/Split';
import { activeTab, connectionOf, useWorkspace } from '../core/tabs/tab-store';
import { ClusterSummary } from '../features/cluster/ClusterSummary';
import { JobsStatus } from '../features/jobs/JobsStatus';
import { LabStatus } from '../features/lab/LabStatus';
import { ProfilerStatus } from '../features/profiler/ProfilerStatus';
import { showSettings } from '../features/settings/SettingsDialog';
import { Sidebar } from '../features/sidebar/Sidebar';
import { TransactionStatus } from '../features/transactions/TransactionBar';
import { HistoryStatus } from '../features/write-history/HistoryStatus';
import { DialogHost } from '../ui/Dialog';
import { ErrorBoundary } from '../ui/states';
import { Toasts } from '../ui/toasts';
import { DropZone } from './DropZone';
import { showPalette } from './Palette';
import './workbench.css';
import { TabContent, Welcome } from './TabContent';
import { TabStrip } from './TabStrip';

function StatusBar(): ReactNode {
  const { connections } = useConnections();
  const { timeZone } = useSettings();
  const shownId = useWorkspace((workspace) => {
    const tab = activeTab(workspace);
    return tab && connectionOf(tab);
  });
  const connection = connections.find(({ id }) => id === shownId) ?? connections.find(isOpen);
  return (
    <footer className="status-bar" data-production={connection?.policy.production}>
      {connection ? <ClusterSummary connection={connection} /> : <span className="status-note">Not connected</span>}
      <span className="grow" />
      <LabStatus />
      <ProfilerStatus />
      <JobsStatus />
      {connection && <TransactionStatus connection={connection} />}
      {connection && <HistoryStatus connectionId={connection.id} />}
      <button type="button" className="status-item" title="Dates are shown in this time zone" onClick={showSettings}>
        <Clock />
        {timeZone === 'local' ? 'Local time' : timeZone}
      </button>
    </footer>
  );
}

function Workspace(): ReactNode {
  const tab = useWorkspace(activeTab);
  return (
    <main className="fill" tabIndex={-1}>
      <TabStrip />
      <ErrorBoundary key={tab?.id}>{tab ? <TabContent tab={tab} /> : <Welcome />}</ErrorBoundary>
    </main>
  );
}

export function App(): ReactNode {
  return (
    <Tooltip.Provider delayDuration={500} disableHoverableContent>
      <div className="fill">
        <Split
          name="sidebar"
          edge="left"
          size={240}
          minSize={180}
          pane={
            <ErrorBoundary>
              <Sidebar onPalette={showPalette} />
            </ErrorBoundary>
          }
        >
          <Workspace />
        </Split>
        <StatusBar />
      </div>
      <ErrorBoundary>
        <DialogHost />
      </ErrorBoundary>
      <DropZone />
      <Toasts />
    </Tooltip.Provider>
  );
}
