import { Clock } from 'lucide-react';
import { Tooltip } from 'radix-ui';
import type { ReactNode } from 'react';
import { Sidebar } from '../features/catalog/Sidebar';
import { ClusterSummary } from '../features/cluster/ClusterSummary';
import { isOpen, useConnections } from '../features/connections/store';
import { JobsStatus } from '../features/jobs/JobsStatus';
import { LabStatus } from '../features/lab/LabStatus';
import { ProfilerStatus } from '../features/profiler/ProfilerStatus';
import { TransactionStatus } from '../features/transactions/TransactionBar';
import { useSettings } from '../features/workspace/settings';
import { showSettings } from '../features/workspace/SettingsDialog';
import { Split } from '../features/workspace/Split';
import { activeTab, connectionOf, useWorkspace } from '../features/workspace/store';
import { HistoryStatus } from '../features/write-history/HistoryStatus';
import { DialogHost } from '../ui/Dialog';
import { Boundary } from '../ui/states';
import { Toasts } from '../ui/toasts';
import { DropZone } from './DropZone';
import { showPalette } from './Palette';
import './shell.css';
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
      <Boundary key={tab?.id}>{tab ? <TabContent tab={tab} /> : <Welcome />}</Boundary>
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
            <Boundary>
              <Sidebar onPalette={showPalette} />
            </Boundary>
          }
        >
          <Workspace />
        </Split>
        <StatusBar />
      </div>
      <Boundary>
        <DialogHost />
      </Boundary>
      <DropZone />
      <Toasts />
    </Tooltip.Provider>
  );
}
