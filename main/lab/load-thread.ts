import { setTimeout as delay } from 'node:timers/promises';
import type { UriParts } from '../../shared/connections/uri';
import type { Workload } from '../../shared/contract/lab';
import type { LabSettings } from '../../shared/lab/settings';
import { limits } from '../../shared/limits';
import { WorkerThread, type WorkerScript } from '../workers/worker-thread';
import type { Controls, LoadMethods, LoadReport } from './load.worker';

const script: WorkerScript = { purpose: 'sends the lab’s load', load: () => import('./load.worker?nodeWorker') };

/** After a stop the client gets this long to close, which it cannot do while a member is frozen. */
const STOP_GRACE_MS = 2000;

export interface LoadRun {
  parts: UriParts;
  workload: Workload;
  settings: LabSettings;
  controls: () => Controls;
  onReport: (report: LoadReport) => void;
  /** This begins with the load, and the run waits for it. `signal` aborts on a stop, or if the thread dies. */
  alongside?: (signal: AbortSignal) => Promise<void>;
}

/** The thread that sends the load of one run, or of all the runs of a sweep in turn. */
export class LoadThread {
  readonly #thread: WorkerThread<LoadMethods> = new WorkerThread(script);

  constructor(private readonly signal: AbortSignal) {
    signal.addEventListener('abort', () => {
      this.#thread.call((worker) => worker.stop()).catch(() => undefined);
      setTimeout(() => void this.close(), STOP_GRACE_MS).unref();
    });
  }

  /** Every record of the run has been reported when this ends, unless the thread has died. */
  async run(run: LoadRun): Promise<void> {
    const ended = new AbortController();
    // The first call must be made before the first report is asked for, or that would be of the previous run.
    const sending = this.#send(run).finally(() => ended.abort());
    const outcomes = await Promise.allSettled([sending, this.#follow(run, ended.signal)]);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  close(): Promise<void> {
    return this.#thread.close();
  }

  async #send({ parts, workload, settings, controls, alongside }: LoadRun): Promise<void> {
    await this.#thread.call((worker) => worker.connect(parts, controls()));
    const failed = new AbortController();
    const load = this.#thread.call((worker) => worker.send(workload, settings));
    load.catch(() => failed.abort());
    const outcomes = await Promise.allSettled([load, alongside?.(AbortSignal.any([this.signal, failed.signal]))]);
    await this.#thread.call((worker) => worker.disconnect());
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  async #follow({ controls, onReport }: LoadRun, ended: AbortSignal): Promise<void> {
    for (;;) {
      const hadEnded = ended.aborted;
      const report = await this.#thread.call((worker) => worker.report(controls()));
      onReport(report);
      if (report.more) continue;
      if (hadEnded) return;
      await delay(limits.telemetryBatchMs, undefined, { signal: ended }).catch(() => undefined);
    }
  }
}
