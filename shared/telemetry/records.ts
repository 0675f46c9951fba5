export type ServerRole =
  'primary' | 'secondary' | 'arbiter' | 'standalone' | 'mongos' | 'loadBalancer' | 'other' | 'unknown';

export type TopologyKind = 'single' | 'replicaSet' | 'sharded' | 'loadBalanced' | 'unknown';

/** The facts that a member gives about itself in a heartbeat. */
export interface MemberFacts {
  roundTripMs?: number;
  /** The time at which the member last applied a write, by its own clock. */
  lastWriteAt?: number;
  tags?: Record<string, string>;
  electionId?: string;
}

export interface ServerSnapshot extends MemberFacts {
  address: string;
  role: ServerRole;
  error?: string;
}

export interface TopologySnapshot {
  topology: TopologyKind;
  setName?: string;
  servers: readonly ServerSnapshot[];
}

/** A value of 0 means no limit, and an absent value is not known. */
export interface PoolOptions {
  maxPoolSize?: number;
  minPoolSize?: number;
  maxConnecting?: number;
  maxIdleTimeMS?: number;
  waitQueueTimeoutMS?: number;
}

export const closeReasons = ['idle', 'stale', 'error', 'poolClosed'] as const;
export const checkoutFailures = ['timeout', 'connectionError', 'poolClosed'] as const;
export type CloseReason = (typeof closeReasons)[number];

export interface CommandFacts {
  name: string;
  /** This is `database.collection`, or the database alone. */
  namespace: string;
  /** The command without its values, as a shell call. */
  shape: string;
  /** The command with its values, where those are being kept. */
  values?: string;
  retry?: boolean;
}

/**
 * An event is what a driver reported, as plain data. It holds users' values only when asked to, and never a credential.
 */
export type TelemetryEvent =
  | { kind: 'clientOpened'; process?: string }
  | { kind: 'clientClosed' }
  | ({ kind: 'topology' } & TopologySnapshot)
  | { kind: 'selectionFailed'; error: string; selector?: string }
  | ({ address: string } & (
      | ({ kind: 'heartbeat'; setName?: string } & MemberFacts)
      | { kind: 'heartbeatFailed'; error: string }
      | ({ kind: 'poolCreated' } & PoolOptions)
      | { kind: 'poolReady' | 'poolClosed' }
      | { kind: 'poolCleared'; interrupts?: boolean }
      | { kind: 'checkoutStarted' }
      /** Sextant makes this event itself, because the driver says nothing when a waiting operation is aborted. */
      | { kind: 'checkoutAbandoned'; durationMs?: number; timedOut?: boolean }
      | { kind: 'checkoutFailed'; reason: (typeof checkoutFailures)[number]; durationMs?: number; error?: string }
      | { kind: 'connectionCreated' | 'connectionReady' | 'checkedIn'; connectionId: number }
      | { kind: 'checkedOut'; connectionId: number; durationMs?: number }
      | { kind: 'connectionClosed'; connectionId: number; reason: CloseReason; error?: string }
      | ({ kind: 'commandStarted'; connectionId: number; requestId: number } & CommandFacts)
      | {
          kind: 'commandEnded';
          connectionId: number;
          requestId: number;
          name: string;
          durationMs: number;
          error?: string;
        }
    ));

/** `at` is in milliseconds since 1970. `client` tells the clients of one source apart, if the source names them. */
export type TelemetryRecord = TelemetryEvent & { at: number; client?: string };
export type RecordOf<Kind extends TelemetryEvent['kind']> = TelemetryRecord & { kind: Kind };

/** `type` is a server type of the drivers' specifications, whose names every driver uses. */
export function roleOf(type: string): ServerRole {
  return roles.get(type) ?? 'unknown';
}

export function topologyKindOf(type: string): TopologyKind {
  if (type.startsWith('ReplicaSet')) return 'replicaSet';
  return type === 'Single'
    ? 'single'
    : type === 'Sharded'
      ? 'sharded'
      : type === 'LoadBalanced'
        ? 'loadBalanced'
        : 'unknown';
}

const roles = new Map<string, ServerRole>([
  ['RSPrimary', 'primary'],
  ['RSSecondary', 'secondary'],
  ['RSArbiter', 'arbiter'],
  ['RSOther', 'other'],
  ['RSMember', 'other'],
  ['RSGhost', 'other'],
  ['Standalone', 'standalone'],
  ['Mongos', 'mongos'],
  ['LoadBalancer', 'loadBalancer'],
]);

export const roleLabels: Readonly<Record<ServerRole, string>> = {
  primary: 'Primary',
  secondary: 'Secondary',
  arbiter: 'Arbiter',
  standalone: 'Standalone',
  mongos: 'Router',
  loadBalancer: 'Load balancer',
  other: 'Not serving',
  unknown: 'Unreachable',
};

export function holdsData(role: ServerRole): boolean {
  return role !== 'unknown' && role !== 'other' && role !== 'arbiter';
}

/** Returns true if the server has neither answered nor failed yet. */
export function isUnchecked({ role, error }: ServerSnapshot): boolean {
  return role === 'unknown' && !error;
}

export function primaryOf({ servers }: TopologySnapshot): ServerSnapshot | undefined {
  return servers.find(({ role }) => role === 'primary');
}
