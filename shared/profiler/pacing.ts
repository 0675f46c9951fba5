// This file decides how long the profiler's tail pauses between reads. At level 2 the server records each read as an
// entry of the very collection that is read, so a read should bring many entries, or be rare.

const SHORTEST_MS = 100;
const LONGEST_SHOWN_MS = 2_000;
const LONGEST_HIDDEN_MS = 60_000;
/** A read that brings this many entries takes no more than a twentieth of the profile. */
const WORTHWHILE_ENTRIES = 20;

export interface ProfileRead {
  entries: number;
  /** The time for which the server had no entry to return. */
  waitedMs: number;
}

/** Limits a pause to the longest allowed, which is shorter while the list is visible. */
export function allowedPause(pauseMs: number, shown: boolean): number {
  return Math.min(pauseMs, shown ? LONGEST_SHOWN_MS : LONGEST_HIDDEN_MS);
}

/**
 * The pause grows, at most doubling, until a read brings enough entries, and shrinks when one brings more. After a long
 * quiet it starts short again, in case a burst has begun.
 */
export function nextPause(lastPauseMs: number, { entries, waitedMs }: ProfileRead, shown: boolean): number {
  if (waitedMs > LONGEST_HIDDEN_MS) return SHORTEST_MS;
  const growth = Math.min(2, WORTHWHILE_ENTRIES / entries);
  return allowedPause(Math.max(SHORTEST_MS, lastPauseMs * growth), shown);
}
