import { expect, test } from 'vitest';
import { nextPause } from './pacing';

/** Counts the reads in an hour of steady traffic. A read waits for the first entry, and brings all that came since the last. */
function readsInAnHour(entriesASecond: number, shown: boolean) {
  const betweenMs = 1000 / entriesASecond;
  let reads = 0;
  let pauseMs = 0;
  let read = 0;
  for (let now = 0; now < 3_600_000; now += pauseMs) {
    const waitedMs = Math.max(0, (read + 1) * betweenMs - now);
    now += waitedMs;
    const entries = Math.max(1, Math.floor(now / betweenMs) - read);
    read += entries;
    reads++;
    pauseMs = nextPause(pauseMs, { entries, waitedMs }, shown);
  }
  return reads;
}

test.each([
  { entriesASecond: 1, shown: true, most: 1_810 },
  { entriesASecond: 1, shown: false, most: 200 },
  { entriesASecond: 0.1, shown: false, most: 70 },
  { entriesASecond: 50, shown: true, most: 9_100 },
  { entriesASecond: 5_000, shown: true, most: 36_000 },
])(
  '$entriesASecond entries a second, shown: $shown, take at most $most reads an hour',
  ({ entriesASecond, shown, most }) => {
    expect(readsInAnHour(entriesASecond, shown)).toBeLessThanOrEqual(most);
  },
);
