import type { LabResult } from '../../shared/lab/results';
import { Histogram } from '../../shared/telemetry/histogram';
import type { Trace } from '../../shared/telemetry/trace';
import type { Measured } from './measurement';

/** Adds what the pools did to what the operations showed. */
export function resultOf(measured: Measured, trace: Trace): LabResult {
  const meters = [...trace.meters.values()];
  const buckets = meters.flatMap((meter) => meter.buckets);
  const waits = new Histogram();
  for (const bucket of buckets) waits.absorb(bucket.waits);
  return {
    ...measured,
    checkout: waits.summary(),
    retries: trace.shapes.list().reduce((sum, { retries }) => sum + retries, 0),
    peakInUse: buckets.reduce((most, { peak }) => Math.max(most, peak.inUse), 0),
    opened: meters.reduce((sum, { totals }) => sum + totals.created, 0),
  };
}
