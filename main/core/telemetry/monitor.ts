// This file turns a driver's events into telemetry. The probe runs it too, on the application's own driver, so it
// imports only types from Sextant's driver.
import type { CommandStartedEvent, Document, MongoClient, ServerDescription, TopologyDescription } from 'mongodb';
import {
  roleOf,
  topologyKindOf,
  type CloseReason,
  type MemberFacts,
  type RecordOf,
  type ServerSnapshot,
  type TelemetryEvent,
} from '../../../shared/telemetry/records';
import { plainError, serverError } from '../../../shared/telemetry/redact';
import { RetryDetector } from '../../../shared/telemetry/retries';
import { describeCommand } from '../../../shared/telemetry/shape';

/** The receiver owns the event from then on, and may add to it. */
export type PushEvent = (event: TelemetryEvent) => void;

export interface TelemetrySink {
  push: PushEvent;
  /** Commands and errors keep their values. */
  readonly values: boolean;
}

interface Hello {
  setName?: string;
  lastWrite?: { lastWriteDate?: Date };
  tags?: Record<string, string>;
  electionId?: { toString(): string } | null;
}

function factsOf({ lastWrite, tags, electionId }: Hello): MemberFacts {
  return {
    lastWriteAt: Number(lastWrite?.lastWriteDate) || undefined,
    tags: tags && Object.keys(tags).length > 0 ? tags : undefined,
    electionId: electionId?.toString(),
  };
}

function errorText(error: Error | null | undefined, values: boolean = false): string | undefined {
  if (!error) return undefined;
  const {
    name,
    message = 'It failed.',
    codeName,
    code,
  } = error as Partial<Error> & { codeName?: string; code?: unknown };
  const fromServer = typeof code === 'number' || name === 'MongoServerError';
  return fromServer ? serverError(codeName ?? `Error${String(code)}`, message, values) : plainError(message);
}

function snapshot({
  address,
  type,
  roundTripTime,
  error,
  lastWriteDate,
  tags,
  electionId,
}: ServerDescription): ServerSnapshot {
  const facts = factsOf({ lastWrite: { lastWriteDate: new Date(lastWriteDate) }, tags, electionId });
  return {
    address,
    role: roleOf(type),
    roundTripMs: roundTripTime < 0 ? undefined : roundTripTime,
    error: errorText(error),
    ...facts,
  };
}

function describeTopology({ type, setName, servers }: TopologyDescription): TelemetryEvent {
  return {
    kind: 'topology',
    topology: topologyKindOf(type),
    setName: setName ?? undefined,
    servers: Array.from(servers.values(), snapshot),
  };
}

function monitorServers(client: MongoClient, push: PushEvent): void {
  client.on('topologyOpening', () => push({ kind: 'clientOpened', process: String(process.pid) }));
  client.on('topologyClosed', () => push({ kind: 'clientClosed' }));
  client.on('topologyDescriptionChanged', ({ newDescription }) => push(describeTopology(newDescription)));
  // The driver's durations are whole milliseconds, too coarse for a near server.
  const startedAt = new Map<string, number>();
  client.on('serverHeartbeatStarted', ({ connectionId }) => startedAt.set(connectionId, performance.now()));
  client.on('serverClosed', ({ address }) => startedAt.delete(address));
  client.on('serverHeartbeatSucceeded', ({ connectionId: address, awaited, reply }) => {
    const started = startedAt.get(address);
    // An awaited heartbeat lasts as long as the server had nothing to say.
    const roundTripMs = awaited || started === undefined ? undefined : performance.now() - started;
    push({ kind: 'heartbeat', address, roundTripMs, ...factsOf(reply) });
  });
  client.on('serverHeartbeatFailed', ({ connectionId: address, failure }) =>
    push({ kind: 'heartbeatFailed', address, error: errorText(failure) ?? '' }),
  );
}

function monitorPools(client: MongoClient, push: PushEvent): void {
  client.on(
    'connectionPoolCreated',
    ({ address, options: { maxPoolSize, minPoolSize, maxConnecting, maxIdleTimeMS, waitQueueTimeoutMS } }) =>
      push({
        kind: 'poolCreated',
        address,
        maxPoolSize,
        minPoolSize,
        maxConnecting,
        maxIdleTimeMS,
        waitQueueTimeoutMS,
      }),
  );
  client.on('connectionPoolReady', ({ address }) => push({ kind: 'poolReady', address }));
  client.on('connectionPoolCleared', ({ address, interruptInUseConnections }) =>
    push({ kind: 'poolCleared', address, interrupts: interruptInUseConnections }),
  );
  client.on('connectionPoolClosed', ({ address }) => push({ kind: 'poolClosed', address }));
  client.on('connectionCheckOutStarted', ({ address }) => push({ kind: 'checkoutStarted', address }));
  client.on('connectionCheckOutFailed', (event) => {
    const { address, reason, durationMS, error } = event as typeof event & { error?: Error };
    push({
      kind: 'checkoutFailed',
      address,
      reason: reason as RecordOf<'checkoutFailed'>['reason'],
      durationMs: durationMS,
      error: errorText(error),
    });
  });
  client.on('connectionClosed', (event) => {
    const { address, connectionId, reason, error } = event as typeof event & { error?: Error };
    push({
      kind: 'connectionClosed',
      address,
      connectionId: Number(connectionId),
      reason: reason as CloseReason,
      error: errorText(error),
    });
  });
  client.on('connectionCreated', ({ address, connectionId }) =>
    push({ kind: 'connectionCreated', address, connectionId: Number(connectionId) }),
  );
  client.on('connectionReady', ({ address, connectionId }) =>
    push({ kind: 'connectionReady', address, connectionId: Number(connectionId) }),
  );
  client.on('connectionCheckedIn', ({ address, connectionId }) =>
    push({ kind: 'checkedIn', address, connectionId: Number(connectionId) }),
  );
  client.on('connectionCheckedOut', ({ address, connectionId, durationMS }) =>
    push({ kind: 'checkedOut', address, connectionId: Number(connectionId), durationMs: durationMS }),
  );
}

function monitorCommands(client: MongoClient, sink: TelemetrySink): void {
  const { push } = sink;
  const retries = new RetryDetector<CommandStartedEvent>(({ commandName, command }) => {
    const session = (command.lsid as Document | undefined)?.id as { toString(encoding: string): string } | undefined;
    return session && `${commandName} ${session.toString('hex')}`;
  });
  client.on('commandStarted', (event) => {
    const { address, connectionId, requestId, commandName, databaseName, command } = event;
    const { name, namespace, shape, values } = describeCommand(commandName, databaseName, command, sink.values);
    const retry = retries.started(requestId, event, Date.now()) || undefined;
    push({
      kind: 'commandStarted',
      address,
      connectionId: Number(connectionId),
      requestId,
      name,
      namespace,
      shape,
      values,
      retry,
    });
  });
  client.on('commandSucceeded', ({ address, connectionId, requestId, commandName: name, duration }) => {
    retries.ended(requestId, 0);
    push({
      kind: 'commandEnded',
      address,
      connectionId: Number(connectionId),
      requestId,
      name,
      durationMs: duration,
      error: undefined,
    });
  });
  client.on('commandFailed', ({ address, connectionId, requestId, commandName: name, duration, failure }) => {
    retries.ended(
      requestId,
      Date.now(),
      /Network|PoolCleared/.test(failure.name) ? '' : ((failure as { codeName?: string }).codeName ?? 'Error'),
    );
    push({
      kind: 'commandEnded',
      address,
      connectionId: Number(connectionId),
      requestId,
      name,
      durationMs: duration,
      error: errorText(failure, sink.values),
    });
  });
}

/** The listeners last as long as the client. */
export function monitorClient(client: MongoClient, sink: TelemetrySink): void {
  monitorServers(client, sink.push);
  monitorPools(client, sink.push);
  monitorCommands(client, sink);
}

export function now(): number {
  return performance.timeOrigin + performance.now();
}
