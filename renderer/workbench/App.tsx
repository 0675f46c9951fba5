import { Tooltip } from 'radix-ui';
import type { ReactNode } from 'react';
import { isOpen, useConnections } from '../core/connections/connection-store';
import { Slot } from '../core/registry/Slot';
import { Split } from '../core/tabs/Split';
import { activeTab, connectionOf, useWorkspace } from '../core/tabs/tab-store';
import { DialogHost } from '../ui/Dialog';
import { ErrorBoundary } from '../ui/states';
import { Toasts } from '../ui/toasts';
import { DropZone } from './DropZone';
import { TabContent } from './TabContent';
import { TabStrip } from './TabStrip';
import './workbench.css';

function StatusBar(): ReactNode {
  const { connections } = useConnections();
  const shownId = useWorkspace((workspace) => {
    const tab = activeTab(workspace);
    return tab && connectionOf(tab);
  });
  const connection = connections.find(({ id }) => id === shownId) ?? connections.find(isOpen);
  return (
    <footer className="status-bar" data-production={connection?.policy.production}>
      <Slot name="statusBarLeft" connection={connection} />
      <span className="grow" />
      <Slot name="statusBarRight" connection={connection} />
    </footer>
  );
}

function Workspace(): ReactNode {
  const tab = useWorkspace(activeTab);
  return (
    <main className="fill" tabIndex={-1}>
      <TabStrip />
      <ErrorBoundary key={tab?.id}>{tab ? <TabContent tab={tab} /> : <Slot name="emptyWorkspace" />}</ErrorBoundary>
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
              <Slot name="sidebar" />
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
