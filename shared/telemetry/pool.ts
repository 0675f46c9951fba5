// This file follows one client's pool for one server.
import { limits } from '../limits';
import { NOTICEABLE_WAIT_MS, type ServerMeter } from './meter';
import type { CloseReason, CommandFacts, PoolOptions } from './records';

type ConnectionState = 'connecting' | 'idle' | 'inUse';

/** A connection, from its creation to its close. */
export interface PooledConnection {
  /** The key is unique in its trace, which the driver's id is not. */
  key: number;
  id: number;
  address: string;
  createdAt: number;
  readyAt?: number;
  closedAt?: number;
  reason?: CloseReason;
  error?: string;
  state?: ConnectionState;
  commands: number;
  /** The wait of the connection's last checkout, kept until the next command takes it over. */
  waitedMs?: number;
  /** The command that the connection is running, or ran last. */
  command?: TracedCommand;
}

/** One command of a trace. It is running while it has no duration. */
export interface TracedCommand extends CommandFacts {
  key: number;
  at: number;
  address: string;
  connectionKey?: number;
  connectionId: number;
  waitedMs?: number;
  durationMs?: number;
  error?: string;
}

/** The time that a checkout waited, and what it waited for. */
export interface CheckoutWait {
  ms: number;
  /** The part of the wait during which every connection was in use. */
  fullMs: number;
  /** The part of the wait during which a connection was being opened. */
  connectingMs: number;
}

interface Waiter {
  at: number;
  fullClock: number;
  connectingClock: number;
}

/** Drivers round their durations to milliseconds. */
const ROUNDING_MS = 2;
/** No checkout waits this long beside an idle connection, unless it has been abandoned. */
const GIVEN_UP_MS = 2_000;

/**
 * Returns the time measured between two records if the driver's rounded duration agrees with it, and otherwise the
 * driver's.
 */
export function bestDuration(reported: number | undefined, measured: number): number {
  return reported === undefined || Math.abs(measured - reported) < ROUNDING_MS ? measured : reported;
}

export class Pool {
  options: PoolOptions = {};
  /**
   * Go's log does not say whose pool it means, so there one `Pool` stands for those of all open clients. This counts
   * them.
   */
  instances: number = 0;
  readonly running: Map<number, TracedCommand> = new Map();
  readonly #connections: Map<number, PooledConnection[]> = new Map();
  readonly #counts: Record<ConnectionState, number> = { connecting: 0, idle: 0, inUse: 0 };
  readonly #queue: Waiter[] = [];
  #fullClock: number = 0;
  #connectingClock: number = 0;
  #changedAt: number = 0;
  #clockAt: number = 0;

  constructor(readonly meter: ServerMeter) {}

  get size(): number {
    return this.#counts.connecting + this.#counts.idle + this.#counts.inUse;
  }

  get waiting(): number {
    return this.#queue.length;
  }

  /**
   * Runs the clocks up to `at`, so call it before each change. Returns the number of checkouts that have noticeably
   * been waiting.
   */
  advance(at: number): number {
    const { idle, connecting, inUse } = this.#counts;
    const oldest = this.#queue[0];
    // With a queue and nothing being opened for it, the pool is at its limit, whether or not that is known.
    if (oldest && idle === 0 && connecting === 0 && inUse > 0) this.#fullClock += at - this.#clockAt;
    if (connecting > 0) this.#connectingClock += at - this.#clockAt;
    this.#clockAt = at;
    // Node's driver reports nothing when a waiting operation is aborted.
    if (oldest && connecting === 0 && idle > 0 && at - this.#changedAt > GIVEN_UP_MS) {
      this.meter.counts.waiting -= this.#queue.splice(0).length;
      this.meter.sample(this.#changedAt, 0);
      return 0;
    }
    return oldest && at - oldest.at >= NOTICEABLE_WAIT_MS ? this.meter.counts.waiting : 0;
  }

  startWaiting(at: number): void {
    if (this.#queue.length >= limits.traceEvents) this.stopWaiting(at);
    this.#queue.push({ at, fullClock: this.#fullClock, connectingClock: this.#connectingClock });
    this.meter.counts.waiting++;
    this.#changedAt = at;
  }

  /** No record says which waiter has finished, so it is the one whose time fits, or else the first. */
  stopWaiting(at: number, reportedMs?: number): CheckoutWait {
    const began = at - (reportedMs ?? Infinity);
    let index = 0;
    while (
      Math.abs((this.#queue[index + 1]?.at ?? Infinity) - began) <
      Math.abs((this.#queue[index]?.at ?? 0) - began) - ROUNDING_MS / 2
    )
      index++;
    const waiter = index === 0 ? this.#queue.shift() : this.#queue.splice(index, 1)[0];
    if (!waiter) return { ms: reportedMs ?? 0, fullMs: 0, connectingMs: 0 };
    this.meter.counts.waiting--;
    this.#changedAt = at;
    return this.#waitOf(waiter, bestDuration(reportedMs, at - waiter.at));
  }

  /** Returns the wait so far of the oldest checkout in the queue. */
  longestWait(at: number): CheckoutWait | undefined {
    const oldest = this.#queue[0];
    return oldest && this.#waitOf(oldest, at - oldest.at);
  }

  connections(): PooledConnection[] {
    return [...this.#connections.values()].flat();
  }

  /** Where clients share an id, this returns the newest connection that is in the expected state. */
  connection(id: number, expected?: ConnectionState): PooledConnection | undefined {
    const all = this.#connections.get(id);
    return all?.length === 1 ? all[0] : (all?.findLast(({ state }) => state === expected) ?? all?.at(-1));
  }

  add(connection: PooledConnection): PooledConnection {
    this.#connections.set(connection.id, [...(this.#connections.get(connection.id) ?? []), connection]);
    return connection;
  }

  /** Moves a connection to another state. Pass undefined when it has closed. */
  move(connection: PooledConnection, to: ConnectionState | undefined, at: number): void {
    const { counts } = this.meter;
    if (connection.state) {
      this.#counts[connection.state]--;
      counts[connection.state]--;
    }
    connection.state = to;
    this.#changedAt = at;
    if (to) {
      this.#counts[to]++;
      counts[to]++;
      return;
    }
    const others = this.#connections.get(connection.id)?.filter((other) => other !== connection) ?? [];
    if (others.length > 0) this.#connections.set(connection.id, others);
    else this.#connections.delete(connection.id);
  }

  #waitOf({ fullClock, connectingClock }: Waiter, ms: number): CheckoutWait {
    return { ms, fullMs: this.#fullClock - fullClock, connectingMs: this.#connectingClock - connectingClock };
  }
}
