import type { ReactNode } from 'react';
import { PLAYGROUND_ID } from '../../../shared/connections/identity';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { NotConnected } from '../../core/connections/connection-status';
import { isOpen } from '../../core/connections/connection-store';
import './lab.css';
import type { ClusterTab } from '../../../shared/contract/tabs/cluster-tab';
import { useRuns } from './lab-store';
import { LabForm } from './LabForm';
import { LabRuns } from './LabRuns';
import { FaultControls, ScenarioButtons } from './PlaygroundTools';

export function LabPage({ tab, connection }: { tab: ClusterTab; connection: ConnectionInfo }): ReactNode {
  const runs = useRuns(connection.id);
  if (!isOpen(connection)) return <NotConnected connection={connection} />;
  const playground = connection.id === PLAYGROUND_ID;
  return (
    <div className="lab">
      <LabForm tab={tab} connection={connection} />
      <div className="lab-board" role="group" aria-label="Runs and faults" tabIndex={0}>
        <div className="lab-column">
          {playground && <ScenarioButtons tab={tab} />}
          {playground ? (
            <FaultControls connectionId={connection.id} />
          ) : (
            <p className="muted">
              On this connection the lab only reads, and asks first. Faults and scenarios are on the playground.
            </p>
          )}
        </div>
        <LabRuns tab={tab} runs={runs} />
      </div>
    </div>
  );
}
