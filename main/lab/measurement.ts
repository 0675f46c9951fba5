// This sends the operations of one run at their rate, and measures them. It runs in the thread of the load.
import { setMaxListeners } from 'node:events';
import { setImmediate as nextTask, setTimeout as delay } from 'node:timers/promises';
import { SextantError } from '../../shared/errors';
import type { LabResult, OperationPhase } from '../../shared/lab/results';
import type { LabSettings } from '../../shared/lab/settings';
import { Histogram } from '../../shared/telemetry/histogram';
import type { Driver } from '../core/client/driver';
import { describeError } from '../core/errors/describe-error';
import type { Task } from './workload';

/** The part of a result that the operations show. The rest comes from the run's trace. */
export type Measured = Omit<LabResult, 'checkout' | 'retries' | 'peakInUse' | 'opened'>;

/** Timers are coarser than the slots of a high rate, so this much lateness is made up. */
const CATCH_UP_MS = 20;
const PAUSE_MS = 20;

function timeoutPhase(error: unknown): OperationPhase | undefined {
  if (error instanceof SextantError) return error.data.phase;
  const name = error instanceof Error ? error.name : '';
  if (name === 'MongoWaitQueueTimeoutError') return 'checkout';
  return name === 'MongoServerSelectionError' ? 'selection' : undefined;
}

export class Measurement {
  readonly #latency: Histogram = new Histogram();
  readonly #timeouts: Record<OperationPhase, number> = { selection: 0, checkout: 0, execution: 0 };
  #errors: number = 0;
  #firstError: string | undefined;
  #startedAt: number | undefined;
  #endedAt: number | undefined;

  /** Each of the concurrent callers takes the next free slot of the rate. One that is late does not catch up in a burst. */
  async run(
    driver: Driver,
    task: Task,
    { concurrency, rate, seconds, deadlineMs }: LabSettings,
    signal: AbortSignal,
    mustPause: () => boolean,
  ): Promise<void> {
    setMaxListeners(0, signal);
    const start = performance.now();
    const end = start + seconds * 1000;
    this.#startedAt = start;
    let next = start;
    const runCaller = async (caller: number): Promise<void> => {
      while (!signal.aborted) {
        if (mustPause()) {
          await delay(PAUSE_MS);
          continue;
        }
        const slot = Math.max(next, performance.now() - CATCH_UP_MS);
        next = slot + 1000 / rate;
        if (slot >= end) return;
        const early = slot - performance.now();
        await (early > 0 ? delay(early, undefined, { signal }).catch(() => undefined) : nextTask());
        const began = performance.now();
        await task(driver, { signal, deadlineMs, comment: 'sextant lab', asApplication: true }, caller).then(
          () => this.#latency.add(performance.now() - began),
          (error: unknown) => signal.aborted || this.#fail(error),
        );
      }
    };
    await Promise.all(Array.from({ length: concurrency }, (_, caller) => runCaller(caller)));
    this.#endedAt = signal.aborted ? performance.now() : Math.max(end, performance.now());
  }

  measured(): Measured {
    const elapsedMs = this.#startedAt === undefined ? 0 : (this.#endedAt ?? performance.now()) - this.#startedAt;
    return {
      elapsedMs,
      succeeded: this.#latency.count,
      throughput: elapsedMs > 0 ? (this.#latency.count * 1000) / elapsedMs : 0,
      latency: this.#latency.summary(),
      timeouts: { ...this.#timeouts },
      errors: this.#errors,
      firstError: this.#firstError,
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
