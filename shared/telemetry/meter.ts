// A meter keeps one server's counts over time in bounded memory: the older they are, the coarser they get.
import { countLeading } from '../binary-search';
import { limits } from '../limits';
import { Histogram } from './histogram';
import type { MemberFacts, PoolOptions } from './records';

export const poolCountNames = ['inUse', 'idle', 'connecting', 'waiting'] as const;
export type PoolCounts = Record<(typeof poolCountNames)[number], number>;

export interface PoolTotals {
  checkouts: number;
  failedCheckouts: number;
  clears: number;
  commands: number;
  failedCommands: number;
  created: number;
}

/** A stretch of time in which something happened. */
export interface TimeBucket {
  at: number;
  until: number;
  peak: PoolCounts;
  last: PoolCounts;
  waits: Histogram;
  commands: number;
  failed: number;
  facts: MemberFacts;
}

export const BUCKET_MS = 200;
/** Every checkout waits for an instant. Shorter waits than this are not drawn as a queue. */
export const NOTICEABLE_WAIT_MS = 5;

export function noPoolCounts(): PoolCounts {
  return { inUse: 0, idle: 0, connecting: 0, waiting: 0 };
}

export function raisePeak(peak: PoolCounts, by: PoolCounts): void {
  for (const name of poolCountNames) peak[name] = Math.max(peak[name], by[name]);
}

function joined(first: TimeBucket, second: TimeBucket | undefined): TimeBucket {
  if (!second) return first;
  raisePeak(first.peak, second.peak);
  first.waits.absorb(second.waits);
  const { until, last, facts } = second;
  return {
    ...first,
    until,
    last,
    facts,
    commands: first.commands + second.commands,
    failed: first.failed + second.failed,
  };
}

/** Adds up all the pools that a source has for one address. */
export class ServerMeter {
  readonly counts: PoolCounts = noPoolCounts();
  readonly totals: PoolTotals = {
    checkouts: 0,
    failedCheckouts: 0,
    clears: 0,
    commands: 0,
    failedCommands: 0,
    created: 0,
  };
  options: PoolOptions = {};
  facts: MemberFacts = {};
  /** The number of clients that have a pool here. */
  pools: number = 0;
  paused: boolean = false;
  buckets: TimeBucket[] = [];
  #sampledAt: number = 0;

  constructor(readonly address: string) {}

  bucket(at: number): TimeBucket {
    const latest = this.buckets[this.buckets.length - 1];
    if (latest && at < latest.until) return latest;
    if (this.buckets.length >= limits.traceBuckets) this.#coarsen();
    const start = at - (at % BUCKET_MS);
    const last = { ...(latest?.last ?? this.counts) };
    const bucket = {
      at: start,
      until: start + BUCKET_MS,
      peak: { ...last, waiting: at - this.#sampledAt >= NOTICEABLE_WAIT_MS ? last.waiting : 0 },
      last,
      waits: new Histogram(),
      commands: 0,
      failed: 0,
      facts: this.facts,
    };
    this.buckets.push(bucket);
    return bucket;
  }

  /**
   * Call this after the counts have changed. `queue` is the number of checkouts that had noticeably been waiting just
   * before.
   */
  sample(at: number, queue: number): void {
    const { peak, last } = this.bucket(at);
    const { inUse, idle, connecting, waiting } = this.counts;
    if (inUse > peak.inUse) peak.inUse = inUse;
    if (connecting > peak.connecting) peak.connecting = connecting;
    if (queue > peak.waiting) peak.waiting = queue;
    // A connection is idle for an instant between two uses, so its peak would say nothing.
    peak.idle = idle;
    last.idle = idle;
    last.inUse = inUse;
    last.connecting = connecting;
    last.waiting = waiting;
    this.#sampledAt = at;
  }

  learn(at: number, facts: MemberFacts): void {
    const {
      roundTripMs = this.facts.roundTripMs,
      lastWriteAt = this.facts.lastWriteAt,
      tags = this.facts.tags,
      electionId,
    } = facts;
    const bucket = this.bucket(at);
    this.facts = {
      roundTripMs,
      lastWriteAt,
      tags,
      electionId: electionId ?? this.facts.electionId,
    };
    bucket.facts = this.facts;
  }

  /** The position of the first bucket that ends after `at`. */
  indexAt(at: number): number {
    return countLeading(this.buckets.length, (index) => (this.buckets[index]?.until ?? 0) <= at);
  }

  #coarsen(): void {
    const half = this.buckets.length >> 1;
    const older = this.buckets.slice(0, half);
    this.buckets = [
      ...older.flatMap((bucket, index) => (index % 2 ? [] : joined(bucket, older[index + 1]))),
      ...this.buckets.slice(half),
    ];
  }
}
