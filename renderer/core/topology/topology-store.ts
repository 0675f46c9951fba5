import { create } from 'zustand';
import type { LiveCluster } from '../../../shared/contract/cluster';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { subscribe } from '../../ipc';
import { isOpen, onStateChange } from '../connections/connection-store';

const NO_CLUSTER: LiveCluster = { topology: 'unknown', servers: [], recent: new Map() };
const useClusters = create<Record<string, LiveCluster>>(() => ({}));

/** This store holds the topology that Sextant's own client of each connection sees now. */
export function clusterOf(connectionId: string): LiveCluster {
  return useClusters.getState()[connectionId] ?? NO_CLUSTER;
}

export function useCluster(connectionId: string): LiveCluster {
  return useClusters(() => clusterOf(connectionId));
}

/** Returns true if the connection is open, and leads to any of these servers. */
export function useSharesServers(connection: ConnectionInfo, addresses: readonly string[]): boolean {
  const local = (address: string): string => address.replace(/^localhost:/, '127.0.0.1:');
  const shares = useClusters(() =>
    clusterOf(connection.id).servers.some(({ address }) => addresses.map(local).includes(local(address))),
  );
  return shares && isOpen(connection);
}

/** Follows each connection for as long as it is not closed. */
export function followClusters(): void {
  const subscriptions = new Map<string, () => void>();
  onStateChange((connectionId, state, before) => {
    const set = (cluster: LiveCluster): void => useClusters.setState({ [connectionId]: cluster });
    if (state === 'closed') {
      subscriptions.get(connectionId)?.();
      subscriptions.delete(connectionId);
      set(NO_CLUSTER);
    } else if (before === 'closed') subscriptions.set(connectionId, subscribe('cluster.watch', { connectionId }, set));
  });
}
