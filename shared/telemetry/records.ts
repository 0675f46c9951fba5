export type ServerRole =
  'primary' | 'secondary' | 'arbiter' | 'standalone' | 'mongos' | 'loadBalancer' | 'other' | 'unknown';

export type TopologyKind = 'single' | 'replicaSet' | 'sharded' | 'loadBalanced' | 'unknown';

export interface ServerSnapshot {
  address: string;
  role: ServerRole;
  roundTripMs?: number;
  error?: string;
}

/** What a driver reported, as plain data. It never holds a filter, a document or a credential. */
export type TelemetryEvent =
  | { kind: 'topology'; topology: TopologyKind; setName?: string; servers: ServerSnapshot[] }
  | ({ address: string } & (
      | { kind: 'heartbeat'; roundTripMs: number }
      | { kind: 'poolCreated'; maxPoolSize: number }
      | { kind: 'poolReady' | 'poolCleared' | 'poolClosed' }
      /** `checkoutAbandoned` is Sextant's own: the driver says nothing when a waiting operation is aborted. */
      | { kind: 'checkoutStarted' | 'checkoutAbandoned' }
      | { kind: 'checkoutFailed'; reason: string }
      | { kind: 'connectionCreated' | 'connectionReady' | 'checkedOut' | 'checkedIn'; connectionId: number }
      | { kind: 'connectionClosed'; connectionId: number; reason: string }
      | { kind: 'commandEnded'; name: string; durationMs: number; failed: boolean }
    ));

/** `at` is in milliseconds since 1970. */
export type TelemetryRecord = TelemetryEvent & { at: number };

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
