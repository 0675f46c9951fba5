// This thread has the lab's own client and sends its load, so that the load delays neither the window nor a monitor.
import type { UriParts } from '../../shared/connections/uri';
import type { Workload } from '../../shared/contract/lab';
import { SextantError } from '../../shared/errors';
import type { LabSettings } from '../../shared/lab/settings';
import type { Policy } from '../../shared/policy/policy';
import type { Driver } from '../core/client/driver';
import { closeDriver, openDriver } from '../core/client/open-driver';
import { describeError } from '../core/errors/describe-error';
import { serve } from '../workers/serve';
import { Measurement, type Measured } from './measurement';
import { RecordQueue, type RecordBatch } from './record-queue';
import { taskOf } from './workload';

/** What the user may change while a run goes on. */
export interface Controls {
  policy: Policy;
  values: boolean;
}

export interface LoadReport extends RecordBatch {
  measured: Measured;
}

const stopped = new AbortController();
let queue = new RecordQueue();
let measurement = new Measurement();
let policy: Policy;
let driver: Driver;

function obey(controls: Controls): void {
  policy = controls.policy;
  queue.values = controls.values;
}

/** A run calls `connect`, `send` and `disconnect` in turn, and `report` all the while. */
const methods = {
  async connect(parts: UriParts, controls: Controls): Promise<void> {
    queue = new RecordQueue();
    measurement = new Measurement();
    obey(controls);
    try {
      driver = await openDriver(parts, stopped.signal, queue, () => policy);
    } catch (error) {
      // The driver's errors lose their classes on the way to the main thread, so they are described here.
      const { name, message, ...details } = describeError(error);
      throw new SextantError(name, message, details);
    }
  },

  send: (workload: Workload, settings: LabSettings): Promise<void> =>
    measurement.run(driver, taskOf(workload), settings, stopped.signal, () => queue.isFull),

  disconnect: (): Promise<void> => closeDriver(driver),

  report(controls: Controls): LoadReport {
    obey(controls);
    return { ...queue.take(), measured: measurement.measured() };
  },

  stop: (): void => stopped.abort(),
};

export type LoadMethods = typeof methods;

serve(methods);
