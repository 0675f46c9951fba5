import { formatCount, formatDuration } from '../quantities';
import type { Percentiles } from '../telemetry/histogram';
import type { LabSettings } from './settings';

export const operationPhases = ['selection', 'checkout', 'execution'] as const;
export type OperationPhase = (typeof operationPhases)[number];

export interface LabResult {
  elapsedMs: number;
  succeeded: number;
  /** The number of successful operations per second. */
  throughput: number;
  /** The latency of the operations that succeeded, including their waits. */
  latency: Percentiles;
  checkout: Percentiles;
  timeouts: Record<OperationPhase, number>;
  /** The number of failures that were not timeouts. `firstError` is the message of the first. */
  errors: number;
  firstError?: string;
  retries: number;
  peakInUse: number;
  opened: number;
}

export interface LabRun {
  id: string;
  connectionId: string;
  /** The runs of each connection are numbered in order. */
  number: number;
  /** The workload's name, or the scenario's. */
  label: string;
  settings: LabSettings;
  /** All the runs of one sweep share this id. A sweep repeats a run with each of several pool sizes. */
  sweepId?: string;
  state: 'running' | 'done' | 'stopped' | 'failed';
  problem?: string;
  result: LabResult;
}

const POOL_SIZES = [1, 2, 5, 10, 20, 50, 100, 200, 500];
const NEARLY_AS_FAST = 0.95;
const LATENCY_ALLOWANCE = 1.5;
const LATENCY_NOISE_MS = 5;

/** A pool larger than the concurrency is never filled. */
export function sweepSizes({ concurrency }: LabSettings): number[] {
  return [...POOL_SIZES.filter((size) => size < concurrency), concurrency];
}

export function failuresOf({ timeouts, errors }: LabResult): number {
  return operationPhases.reduce((sum, phase) => sum + timeouts[phase], errors);
}

/** Picks the smallest pool that fails nothing and is nearly as good as the best. */
export function recommendPoolSize(runs: readonly LabRun[]): { run?: LabRun; why: string } {
  const clean = runs.filter(
    ({ state, result }) => state === 'done' && result.succeeded > 0 && failuresOf(result) === 0,
  );
  if (clean.length === 0)
    return {
      why: 'Operations failed at every size, so the size of the pool is not the cause. Look at where they timed out.',
    };
  const best = Math.max(...clean.map(({ result }) => result.throughput));
  const fast = clean.filter(({ result }) => result.throughput >= best * NEARLY_AS_FAST);
  const quickest = Math.min(...fast.map(({ result }) => result.latency.p95));
  const run = fast
    .sort((a, b) => a.settings.maxPoolSize - b.settings.maxPoolSize)
    .find(({ result }) => result.latency.p95 <= quickest * LATENCY_ALLOWANCE + LATENCY_NOISE_MS);
  const { throughput = 0, latency } = run?.result ?? {};
  return {
    run,
    why: `It is the smallest that failed nothing and kept up with the best: ${formatCount(Math.round(throughput))} a second, and 95% within ${formatDuration(latency?.p95 ?? 0)}. ${throughput >= (run?.settings.rate ?? 0) * NEARLY_AS_FAST ? 'The rate was the limit, so sweep again at that of your busiest moment.' : 'Leave room for bursts.'}`,
  };
}
