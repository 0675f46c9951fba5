import { limits } from '../limits';
import type { TelemetryRecord } from './records';

export interface PoolCounts {
  inUse: number;
  idle: number;
  waiting: number;
}

/** One second in which a pool changed: its highest counts, and the counts it ended with. */
export interface PoolSecond {
  second: number;
  peak: PoolCounts;
  last: PoolCounts;
}

type ConnectionState = 'connecting' | 'idle' | 'inUse';

export interface Pool extends PoolCounts {
  state: 'paused' | 'ready';
  /** 0 means no limit. */
  maxPoolSize: number;
  connecting: number;
  connections: Map<number, ConnectionState>;
  checkouts: number;
  failedCheckouts: number;
  clears: number;
  commands: number;
  failedCommands: number;
  changedAt: number;
  seconds: PoolSecond[];
}

// Every checkout waits for an instant. Shorter waits than this are not drawn as a queue.
const NOTICEABLE_WAIT_MS = 5;

export function newPool(maxPoolSize: number, at: number): Pool {
  const totals = { checkouts: 0, failedCheckouts: 0, clears: 0, commands: 0, failedCommands: 0 };
  const counts = { inUse: 0, idle: 0, waiting: 0, connecting: 0 };
  return { state: 'paused', maxPoolSize, connections: new Map(), changedAt: at, seconds: [], ...counts, ...totals };
}

export function copyPool(pool: Pool): Pool {
  return { ...pool, connections: new Map(pool.connections), seconds: [...pool.seconds] };
}

function move(pool: Pool, id: number, to: ConnectionState | undefined): void {
  const from = pool.connections.get(id);
  if (from) pool[from]--;
  if (to) {
    pool[to]++;
    pool.connections.set(id, to);
  } else pool.connections.delete(id);
}

function stopWaiting(pool: Pool): void {
  pool.waiting = Math.max(0, pool.waiting - 1);
}

function sample(pool: Pool, at: number, waited: number): void {
  const second = Math.floor(at / 1000);
  const latest = pool.seconds.at(-1);
  const continues = latest !== undefined && latest.second >= second;
  const before = continues ? latest.peak : { inUse: latest?.last.inUse ?? 0, waiting: 0 };
  const { inUse, idle, waiting } = pool;
  const peak = { inUse: Math.max(before.inUse, inUse), idle, waiting: Math.max(before.waiting, waited) };
  if (continues) pool.seconds.pop();
  pool.seconds.push({ second: continues ? latest.second : second, peak, last: { inUse, idle, waiting } });
  if (pool.seconds.length > limits.poolSeconds) pool.seconds.shift();
  pool.changedAt = at;
}

/** Applies a record to a pool that the caller owns. */
export function applyToPool(pool: Pool, record: TelemetryRecord): void {
  const waited = record.at - pool.changedAt >= NOTICEABLE_WAIT_MS ? pool.waiting : 0;
  switch (record.kind) {
    case 'poolReady':
      pool.state = 'ready';
      break;
    case 'poolCleared':
      pool.state = 'paused';
      pool.clears++;
      break;
    case 'connectionCreated':
      move(pool, record.connectionId, 'connecting');
      break;
    case 'connectionReady':
    case 'checkedIn':
      if (pool.connections.has(record.connectionId)) move(pool, record.connectionId, 'idle');
      break;
    case 'connectionClosed':
      move(pool, record.connectionId, undefined);
      break;
    case 'checkoutStarted':
      pool.waiting++;
      break;
    case 'checkedOut':
      stopWaiting(pool);
      pool.checkouts++;
      move(pool, record.connectionId, 'inUse');
      break;
    case 'checkoutFailed':
      stopWaiting(pool);
      pool.failedCheckouts++;
      break;
    case 'checkoutAbandoned':
      stopWaiting(pool);
      break;
    case 'commandEnded':
      pool.commands++;
      if (record.failed) pool.failedCommands++;
      break;
    default:
      return;
  }
  sample(pool, record.at, waited);
}

export interface PoolSeries {
  seconds: number[];
  inUse: number[];
  idle: number[];
  waiting: number[];
}

/** One point a second up to `now`. Peaks are kept, so a checkout of a millisecond still shows. */
export function poolSeries(pool: Pool, now: number, length: number): PoolSeries {
  const series: PoolSeries = { seconds: [], inUse: [], idle: [], waiting: [] };
  const end = Math.floor(now / 1000);
  let index = -1;
  for (let second = end - length + 1; second <= end; second++) {
    while ((pool.seconds[index + 1]?.second ?? Infinity) <= second) index++;
    const entry = pool.seconds[index];
    const counts = entry?.second === second ? entry.peak : entry?.last;
    series.seconds.push(second);
    series.inUse.push(counts?.inUse ?? 0);
    series.idle.push(counts?.idle ?? 0);
    series.waiting.push(Math.max(counts?.waiting ?? 0, entry?.last.waiting ?? 0));
  }
  return series;
}
