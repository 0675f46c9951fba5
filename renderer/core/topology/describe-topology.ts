// This file describes a cluster's state in words.
import { holdsData, roleLabels, type ServerSnapshot, type TopologyKind } from '../../../shared/telemetry/records';
import type { ClusterState, ClusterMember, PoolState } from '../../../shared/telemetry/views/cluster';
import { useCluster } from './topology-store';

const kindLabels: Readonly<Record<TopologyKind, string>> = {
  single: 'Single server',
  replicaSet: 'Replica set',
  sharded: 'Sharded cluster',
  loadBalanced: 'Behind a load balancer',
  unknown: 'Discovering',
};

/** A direct connection to a router is a single server to the driver, and still leads to a sharded cluster. */
export function isSharded({ topology, servers }: ClusterState): boolean {
  return topology === 'sharded' || servers.some(({ role }) => role === 'mongos');
}

export function deploymentLabel(cluster: ClusterState): string {
  const { topology, setName } = cluster;
  if (isSharded(cluster)) return kindLabels.sharded;
  return topology === 'replicaSet' && setName ? `Replica set ${setName}` : kindLabels[topology];
}

export function serverLabel({ role, error }: ServerSnapshot): string {
  return role === 'unknown' && !error ? 'Checking' : roleLabels[role];
}

/** Returns the server that most operations go to. */
export function mainServer({ servers }: ClusterState): ClusterMember | undefined {
  return servers.find(({ role }) => role === 'primary') ?? servers.find(({ role }) => holdsData(role));
}

export function poolLimit({ options: { maxPoolSize } }: PoolState): string {
  return maxPoolSize === 0 ? '∞' : String(maxPoolSize ?? 'unknown');
}

/** Returns the address without the domain, which the members of a deployment usually share. */
export function shortAddress(address: string): string {
  return address.replace(/^([a-z][\w-]*)\.[^:]*/i, '$1');
}

/** Returns as little of a member's address as tells it from the others. */
export function useMemberLabel(connectionId: string): (address: string) => string {
  const hosts = new Set(useCluster(connectionId).servers.map(({ address }) => address.replace(/:\d+$/, '')));
  return (address) =>
    hosts.size === 1 ? address.replace(/.*(?=:)/, '') : shortAddress(address).replace(/:27017$/, '');
}
