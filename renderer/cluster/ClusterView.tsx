import type { ReactNode } from 'react';
import type { ConnectionInfo } from '../../shared/contract/connections';
import type { ClusterTab } from '../../shared/contract/workspace';
import { NotConnected } from '../connections/status';
import { isOpen } from '../connections/store';
import type { Choice } from '../ui/fields';
import { PageTabs } from '../ui/PageTabs';
import { updateTab } from '../workspace/store';
import './cluster.css';
import { PoolsPage } from './PoolsPage';
import { useCluster } from './store';
import { TopologyPage } from './TopologyPage';

const pages: readonly Choice<ClusterTab['view']>[] = [
  { value: 'topology', label: 'Topology' },
  { value: 'pools', label: 'Pools' },
];

export default function ClusterView({ tab, connection }: { tab: ClusterTab; connection: ConnectionInfo }): ReactNode {
  const cluster = useCluster(connection.id);
  const source = <span className="muted small clip">Source: Sextant’s client of {connection.name}</span>;
  const page =
    tab.view === 'topology' ? (
      <TopologyPage cluster={cluster} />
    ) : (
      <PoolsPage connectionId={connection.id} cluster={cluster} />
    );
  return (
    <PageTabs
      label="Cluster views"
      value={tab.view}
      pages={pages}
      onChange={(view) => updateTab(tab, { view })}
      aside={source}
    >
      {isOpen(connection) ? page : <NotConnected connection={connection} />}
    </PageTabs>
  );
}
