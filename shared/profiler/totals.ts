// This file adds up profiler entries by query shape.
import type { ProfileFacts } from './entry';

export interface ProfileEntry extends ProfileFacts {
  id: number;
  /** The member's address, which is empty for an entry from a log. */
  member: string;
  shape: string;
}

export interface ProfileShapeTotals {
  key: string;
  namespace: string;
  shape: string;
  /** The number of runs. A query and its `getMore`s are one run. */
  count: number;
  totalMs: number;
  worstMs: number;
  /** The number of runs that scanned the collection. */
  scans: number;
  /** The number of runs that are known to have been in a transaction. */
  inTransactions: number;
}

/** One run can leave several entries: a query and its `getMore`s, or in a log a write's statement and its command. */
export interface RunPart {
  entry: ProfileEntry;
  /** A key that all the entries of one run share. */
  run: string;
  /** The entry's time, less what another entry has counted. */
  ms: number;
}

interface Run {
  first: ProfileEntry;
  ms: number;
  scan: boolean;
  inTransaction: boolean;
}

export function shapeKey({ namespace, shape }: ProfileEntry): string {
  return `${namespace} ${shape}`;
}

function runsOf(parts: readonly RunPart[]): Iterable<Run> {
  const runs = new Map<string, Run>();
  for (const { entry, run: key, ms } of parts) {
    const run = runs.get(key) ?? { first: entry, ms: 0, scan: false, inTransaction: false };
    run.ms += ms;
    run.scan ||= entry.scan;
    run.inTransaction ||= entry.inTransaction;
    runs.set(key, run);
  }
  return runs.values();
}

/** The shapes that took the most time come first. */
export function totalsByShape(parts: readonly RunPart[]): ProfileShapeTotals[] {
  const groups = new Map<string, ProfileShapeTotals>();
  for (const { first, ms, scan, inTransaction } of runsOf(parts)) {
    const { namespace, shape } = first;
    const key = shapeKey(first);
    const group = groups.get(key) ?? {
      key,
      namespace,
      shape,
      count: 0,
      totalMs: 0,
      worstMs: 0,
      scans: 0,
      inTransactions: 0,
    };
    group.count++;
    group.totalMs += ms;
    group.worstMs = Math.max(group.worstMs, ms);
    group.scans += Number(scan);
    group.inTransactions += Number(inTransaction);
    groups.set(key, group);
  }
  return [...groups.values()].sort((a, b) => b.totalMs - a.totalMs || b.count - a.count);
}
