// Turns a driver's events into telemetry.
import type { MongoClient, ServerDescription, ServerType, TopologyDescription, TopologyType } from 'mongodb';
import type { ServerRole, ServerSnapshot, TelemetryEvent, TopologyKind } from '../../shared/telemetry/records';

const roles: Readonly<Record<ServerType, ServerRole>> = {
  RSPrimary: 'primary',
  RSSecondary: 'secondary',
  RSArbiter: 'arbiter',
  RSOther: 'other',
  RSGhost: 'other',
  Standalone: 'standalone',
  Mongos: 'mongos',
  LoadBalancer: 'loadBalancer',
  PossiblePrimary: 'unknown',
  Unknown: 'unknown',
};

const kinds: Readonly<Record<TopologyType, TopologyKind>> = {
  Single: 'single',
  ReplicaSetWithPrimary: 'replicaSet',
  ReplicaSetNoPrimary: 'replicaSet',
  Sharded: 'sharded',
  LoadBalanced: 'loadBalanced',
  Unknown: 'unknown',
};

function snapshot({ address, type, roundTripTime, error }: ServerDescription): ServerSnapshot {
  return {
    address,
    role: roles[type],
    roundTripMs: roundTripTime < 0 ? undefined : roundTripTime,
    error: error?.message,
  };
}

export function describeTopology({
  type,
  setName,
  servers,
}: TopologyDescription): TelemetryEvent & { kind: 'topology' } {
  return {
    kind: 'topology',
    topology: kinds[type],
    setName: setName ?? undefined,
    servers: Array.from(servers.values(), snapshot),
  };
}

function monitorServers(client: MongoClient, push: (event: TelemetryEvent) => void): void {
  client.on('topologyDescriptionChanged', ({ newDescription }) => push(describeTopology(newDescription)));
  // The driver's durations are whole milliseconds, too coarse for a near server.
  const startedAt = new Map<string, number>();
  client.on('serverHeartbeatStarted', ({ connectionId }) => startedAt.set(connectionId, performance.now()));
  client.on('serverClosed', ({ address }) => startedAt.delete(address));
  client.on('serverHeartbeatSucceeded', ({ connectionId: address, awaited }) => {
    const started = startedAt.get(address);
    // An awaited heartbeat lasts as long as the server had nothing to say.
    if (!awaited && started !== undefined)
      push({ kind: 'heartbeat', address, roundTripMs: performance.now() - started });
  });
}

function monitorPools(client: MongoClient, push: (event: TelemetryEvent) => void): void {
  client.on('connectionPoolCreated', ({ address, options }) =>
    push({ kind: 'poolCreated', address, maxPoolSize: options.maxPoolSize }),
  );
  client.on('connectionPoolReady', ({ address }) => push({ kind: 'poolReady', address }));
  client.on('connectionPoolCleared', ({ address }) => push({ kind: 'poolCleared', address }));
  client.on('connectionPoolClosed', ({ address }) => push({ kind: 'poolClosed', address }));
  client.on('connectionCheckOutStarted', ({ address }) => push({ kind: 'checkoutStarted', address }));
  client.on('connectionCheckOutFailed', ({ address, reason }) => push({ kind: 'checkoutFailed', address, reason }));
  client.on('connectionClosed', ({ address, connectionId, reason }) =>
    push({ kind: 'connectionClosed', address, connectionId: Number(connectionId), reason }),
  );
  const moves = [
    ['connectionCreated', 'connectionCreated'],
    ['connectionReady', 'connectionReady'],
    ['connectionCheckedOut', 'checkedOut'],
    ['connectionCheckedIn', 'checkedIn'],
  ] as const;
  for (const [event, kind] of moves) {
    client.on(event, ({ address, connectionId }: { address: string; connectionId: number | string }) =>
      push({ kind, address, connectionId: Number(connectionId) }),
    );
  }
}

/** The listeners last as long as the client. */
export function monitorClient(client: MongoClient, push: (event: TelemetryEvent) => void): void {
  monitorServers(client, push);
  monitorPools(client, push);
  client.on('commandSucceeded', ({ address, commandName, duration }) =>
    push({ kind: 'commandEnded', address, name: commandName, durationMs: duration, failed: false }),
  );
  client.on('commandFailed', ({ address, commandName, duration }) =>
    push({ kind: 'commandEnded', address, name: commandName, durationMs: duration, failed: true }),
  );
}
