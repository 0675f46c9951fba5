// One run: its own client, its workers and what they measured.
import type { Target } from '../../shared/query/target';
import { permitForOwnClient } from '../core/operations/write-permit';
import { setMaxListeners } from 'node:events';
import { setImmediate as nextTask, setTimeout as delay } from 'node:timers/promises';
import type { Workload } from '../../shared/contract/lab';
import { SextantError } from '../../shared/errors';
import type { LabResult, OperationPhase } from '../../shared/lab/results';
import type { LabSettings } from '../../shared/lab/settings';
import { limits } from '../../shared/limits';
import { limitStage } from '../../shared/pipeline/preview';
import { Histogram } from '../../shared/telemetry/histogram';
import type { Trace } from '../../shared/telemetry/trace';
import type { Driver } from '../core/client/driver';
import { describeError } from '../core/errors/describe-error';
import { operate, type OperationSettings, type Scope } from '../core/operations/operation';
import { RAW_BATCHES, readOnce } from '../core/operations/raw-batches';
import { aggregateCursor, readOnlyStages } from '../core/reads/aggregate';
import { findCursor } from '../core/reads/find';

/** Sends one operation of a workload. */
export type Task = (
  driver: Driver,
  settings: OperationSettings & { signal: AbortSignal },
  worker: number,
) => Promise<unknown>;

function readTask(work: (scope: Scope) => Promise<unknown>, target?: Target): Task {
  return (driver, settings) => operate(driver, { ...settings, target }, work);
}

/** A read takes one page, so that it leaves no cursor. Refuses a pipeline that writes. */
export function taskOf(workload: Workload): Task {
  if (workload === 'ping') return readTask(({ db, options }) => db('admin').command({ ping: 1 }, options));
  if (workload === 'write')
    return (driver, settings, worker) =>
      permitForOwnClient(driver).run(settings, ({ db, options }) =>
        db('lab')
          .collection<{ _id: number }>('counters')
          .updateOne({ _id: worker }, { $inc: { n: 1 } }, { ...options, upsert: true }),
      );
  const { target } = workload;
  const page = limits.pageDocuments - 1;
  if ('query' in workload) {
    const open = findCursor(target, { ...workload.query, limit: Math.min(workload.query.limit ?? page, page) });
    return readTask((scope) => readOnce(open(scope)), target);
  }
  const stages = [...readOnlyStages(target, workload.aggregation), limitStage(page)];
  return readTask(
    (scope) => readOnce(aggregateCursor(scope, target, stages, workload.aggregation, RAW_BATCHES)),
    target,
  );
}

function timeoutPhase(error: unknown): OperationPhase | undefined {
  if (error instanceof SextantError) return error.data.phase;
  const name = error instanceof Error ? error.name : '';
  return name === 'MongoWaitQueueTimeoutError'
    ? 'checkout'
    : name === 'MongoServerSelectionError'
      ? 'selection'
      : undefined;
}

export class Measurement {
  readonly #latency: Histogram = new Histogram();
  readonly #timeouts: Record<OperationPhase, number> = { selection: 0, checkout: 0, execution: 0 };
  #errors: number = 0;
  #firstError: string | undefined;
  #startedAt: number | undefined;
  #endedAt: number | undefined;

  /** Each worker takes the next free slot of the rate. One that is late does not catch up in a burst. */
  async run(
    driver: Driver,
    task: Task,
    { concurrency, rate, seconds, deadlineMs }: LabSettings,
    signal: AbortSignal,
  ): Promise<void> {
    setMaxListeners(0, signal);
    const start = (this.#startedAt = performance.now());
    const end = start + seconds * 1000;
    let next = start;
    const worker = async (index: number): Promise<void> => {
      while (!signal.aborted) {
        // Timers are coarser than the slots of a high rate, so a little lateness is made up.
        const slot = Math.max(next, performance.now() - 20);
        next = slot + 1000 / rate;
        if (slot >= end) return;
        const early = slot - performance.now();
        await (early > 0 ? delay(early, undefined, { signal }).catch(() => undefined) : nextTask());
        const began = performance.now();
        await task(driver, { signal, deadlineMs, comment: 'sextant lab', asApplication: true }, index).then(
          () => this.#latency.add(performance.now() - began),
          (error: unknown) => signal.aborted || this.#fail(error),
        );
      }
    };
    await Promise.all(Array.from({ length: concurrency }, (_, index) => worker(index)));
    this.#endedAt = signal.aborted ? performance.now() : Math.max(end, performance.now());
  }

  result(trace: Trace): LabResult {
    const elapsedMs = this.#startedAt === undefined ? 0 : (this.#endedAt ?? performance.now()) - this.#startedAt;
    const meters = [...trace.meters.values()];
    const buckets = meters.flatMap((meter) => meter.buckets);
    const waits = new Histogram();
    for (const bucket of buckets) waits.absorb(bucket.waits);
    return {
      elapsedMs,
      succeeded: this.#latency.count,
      throughput: elapsedMs > 0 ? (this.#latency.count * 1000) / elapsedMs : 0,
      latency: this.#latency.summary(),
      checkout: waits.summary(),
      timeouts: { ...this.#timeouts },
      errors: this.#errors,
      firstError: this.#firstError,
      retries: trace.shapes.list().reduce((sum, { retries }) => sum + retries, 0),
      peakInUse: buckets.reduce((most, { peak }) => Math.max(most, peak.inUse), 0),
      opened: meters.reduce((sum, { totals }) => sum + totals.created, 0),
    };
  }

  #fail(error: unknown): void {
    const phase = timeoutPhase(error);
    if (phase) this.#timeouts[phase]++;
    else {
      this.#errors++;
      this.#firstError ??= describeError(error).message;
    }
  }
}
