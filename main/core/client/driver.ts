import {
  ReadPreference,
  type ClientSession,
  type ClusterTime,
  type MongoClient,
  type Timestamp,
  type WriteConcernSettings,
} from 'mongodb';
import type { Capabilities } from '../../../shared/capabilities/capabilities';
import type { Access } from '../../../shared/policy/access';
import type { Policy } from '../../../shared/policy/policy';
import type { ProgressTracker } from './progress-tracker';
import type { Route } from './route';

/** The one session of an open transaction. Operations take turns on it. */
export interface SharedSession {
  readonly joinable: boolean;
  turn<T>(work: (session: ClientSession) => Promise<T>): Promise<T>;
}

/** Keeps the latest point that any operation has seen, for the operations that must not go back before it. */
export class CausalClock {
  #clusterTime: ClusterTime | undefined;
  #operationTime: Timestamp | undefined;

  observe({ clusterTime, operationTime }: ClientSession): void {
    if (!operationTime || this.#operationTime?.greaterThanOrEqual(operationTime)) return;
    this.#operationTime = operationTime;
    this.#clusterTime = clusterTime;
  }

  advance(session: ClientSession): void {
    if (this.#clusterTime) session.advanceClusterTime(this.#clusterTime);
    if (this.#operationTime) session.advanceOperationTime(this.#operationTime);
  }
}

/** A connected client, with what every operation on it needs. */
export interface Driver {
  client: MongoClient;
  /** The way to the servers, with its secrets. Other clients of the same deployment use it too. */
  route: Route;
  tracker: ProgressTracker;
  deadlineMs: number;
  policy: () => Policy;
  clock: CausalClock;
  transaction?: SharedSession;
  /** These are set once `capabilitiesOf` has learnt them. */
  capabilities?: Capabilities;
  /** The longest `maxTimeMS` that the server takes. It is set once the server has refused a longer one. */
  serverTimeLimitMs?: number;
}

export function readPreferenceOf({ client }: Driver, { readPreference: choice }: Access): ReadPreference {
  if (!choice) return client.readPreference;
  const { mode, tags, maxStalenessSeconds } = choice;
  return new ReadPreference(mode, tags.length > 0 ? tags : undefined, { maxStalenessSeconds });
}

/** Every write is acknowledged, and waiting for other members ends well before the deadline does. */
export function writeConcernOf(
  { client, deadlineMs }: Driver,
  { writeConcern: choice }: Access,
): WriteConcernSettings | undefined {
  const { w, j } = choice ?? { w: client.writeConcern?.w, j: client.writeConcern?.journal };
  if (w === undefined && j === undefined) return undefined;
  const wtimeoutMS = client.writeConcern?.wtimeoutMS ?? Math.ceil(deadlineMs / 3);
  return { w: (w === 0 ? 1 : w) as WriteConcernSettings['w'], journal: j, wtimeoutMS };
}
