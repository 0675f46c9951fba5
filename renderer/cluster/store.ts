import { create } from 'zustand';
import { emptyCluster, foldRecords, type ClusterState } from '../../shared/telemetry/fold';
import { onStateChange } from '../connections/store';
import { subscribe } from '../ipc';

const useClusters = create<{ clusters: ReadonlyMap<string, ClusterState> }>(() => ({ clusters: new Map() }));

export function clusterOf(connectionId: string): ClusterState {
  return useClusters.getState().clusters.get(connectionId) ?? emptyCluster;
}

export function useCluster(connectionId: string): ClusterState {
  return useClusters(({ clusters }) => clusters.get(connectionId) ?? emptyCluster);
}

function setCluster(connectionId: string, state: ClusterState): void {
  useClusters.setState(({ clusters }) => ({ clusters: new Map(clusters).set(connectionId, state) }));
}

/** Follows the telemetry of each connection for as long as it is not closed. */
export function followClusters(): void {
  const subscriptions = new Map<string, () => void>();
  onStateChange((connectionId, state, before) => {
    if (state === 'closed') {
      subscriptions.get(connectionId)?.();
      subscriptions.delete(connectionId);
      setCluster(connectionId, emptyCluster);
    } else if (before === 'closed') {
      const unsubscribe = subscribe('cluster.watch', { connectionId }, ({ base, records }) =>
        setCluster(connectionId, foldRecords(base ?? clusterOf(connectionId), records)),
      );
      subscriptions.set(connectionId, unsubscribe);
    }
  });
}
