import { limits } from '../limits';
import { applyToPool, copyPool, newPool, type Pool } from './pool';
import type { ServerRole, ServerSnapshot, TelemetryRecord, TopologyKind } from './records';

export interface RoleChange {
  at: number;
  address: string;
  /** Absent when the member was first seen. */
  from?: ServerRole;
  /** Absent when the member left the topology. */
  to?: ServerRole;
  error?: string;
}

/** All that one client knows of its deployment. */
export interface ClusterState {
  topology: TopologyKind;
  setName?: string;
  servers: readonly ServerSnapshot[];
  pools: ReadonlyMap<string, Pool>;
  changes: readonly RoleChange[];
}

export const emptyCluster: ClusterState = { topology: 'unknown', servers: [], pools: new Map(), changes: [] };

/** A server that has neither answered nor failed yet has no role to speak of. */
function settledRole(server: ServerSnapshot | undefined): ServerRole | undefined {
  return server?.role === 'unknown' && !server.error ? undefined : server?.role;
}

function applyTopology(state: ClusterState, record: TelemetryRecord & { kind: 'topology' }): ClusterState {
  const before = new Map(state.servers.map((server) => [server.address, server]));
  const after = new Map(record.servers.map((server) => [server.address, server]));
  const changes = [...new Set([...before.keys(), ...after.keys()])].flatMap((address): RoleChange[] => {
    const [from, to] = [settledRole(before.get(address)), settledRole(after.get(address))];
    if (from === to || (!to && after.has(address))) return [];
    return [{ at: record.at, address, from, to, error: after.get(address)?.error }];
  });
  const servers = record.servers
    // A description repeats the round trip of its last change; heartbeats have told a newer one.
    .map((server) => ({
      ...server,
      roundTripMs:
        server.role === 'unknown' ? undefined : (before.get(server.address)?.roundTripMs ?? server.roundTripMs),
    }))
    .sort((a, b) => a.address.localeCompare(b.address));
  const { topology, setName } = record;
  return { ...state, topology, setName, servers, changes: [...state.changes, ...changes].slice(-limits.roleChanges) };
}

/** The state after `records`. The given state is left as it was, and a pool is copied at most once. */
export function foldRecords(initial: ClusterState, records: readonly TelemetryRecord[]): ClusterState {
  const pools = new Map(initial.pools);
  let state: ClusterState = { ...initial, pools };
  for (const record of records) {
    if (record.kind === 'topology') state = applyTopology(state, record);
    else if (record.kind === 'heartbeat') {
      const { address, roundTripMs } = record;
      state.servers = state.servers.map((server) => (server.address === address ? { ...server, roundTripMs } : server));
    } else if (record.kind === 'poolCreated') pools.set(record.address, newPool(record.maxPoolSize, record.at));
    else if (record.kind === 'poolClosed') pools.delete(record.address);
    else {
      let pool = pools.get(record.address);
      if (!pool) continue;
      if (pool === initial.pools.get(record.address)) pools.set(record.address, (pool = copyPool(pool)));
      applyToPool(pool, record);
    }
  }
  return state;
}
