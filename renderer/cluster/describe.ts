// A cluster's state in words.
import type { ClusterState } from '../../shared/telemetry/fold';
import type { Pool } from '../../shared/telemetry/pool';
import { holdsData, roleLabels, type ServerSnapshot, type TopologyKind } from '../../shared/telemetry/records';

const kindLabels: Readonly<Record<TopologyKind, string>> = {
  single: 'Single server',
  replicaSet: 'Replica set',
  sharded: 'Sharded cluster',
  loadBalanced: 'Behind a load balancer',
  unknown: 'Discovering',
};

export function deploymentLabel({ topology, setName }: ClusterState): string {
  return topology === 'replicaSet' && setName ? `Replica set ${setName}` : kindLabels[topology];
}

export function serverLabel({ role, error }: ServerSnapshot): string {
  return role === 'unknown' && !error ? 'Checking' : roleLabels[role];
}

/** The server that most operations go to. */
export function mainServer({ servers }: ClusterState): ServerSnapshot | undefined {
  return servers.find(({ role }) => role === 'primary') ?? servers.find(({ role }) => holdsData(role));
}

export function poolLimit({ maxPoolSize }: Pool): string {
  return maxPoolSize === 0 ? '∞' : String(maxPoolSize);
}
