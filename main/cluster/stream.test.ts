import { expect, test } from 'vitest';
import { limits } from '../../shared/limits';
import { foldRecords } from '../../shared/telemetry/fold';
import { TelemetryStream } from './stream';

test('history is bounded, and totals stay exact past it', () => {
  const stream = new TelemetryStream();
  stream.push({ kind: 'poolCreated', address: 'a', maxPoolSize: 5 });
  for (let count = 0; count < 50_000; count++)
    stream.push({ kind: 'commandEnded', address: 'a', name: 'find', durationMs: 1, failed: false });
  const batches = [];
  stream.watch((batch) => batches.push(batch))();
  const [{ base, records }] = batches;
  expect(records).toHaveLength(limits.telemetryRecords);
  expect(foldRecords(base, records).pools.get('a').commands).toBe(50_000);
});
