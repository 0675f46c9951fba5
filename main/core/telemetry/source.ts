import type { LogStatus } from '../../../shared/contract/cluster';
import { limits } from '../../../shared/limits';
import type { TelemetryEvent, TelemetryRecord } from '../../../shared/telemetry/records';
import { Trace } from '../../../shared/telemetry/trace';
import { Signal } from '../async/signal';
import { now, type TelemetrySink } from './monitor';
import type { Recorder } from './recorder';

/** Whatever the inspector can look at. */
export interface TelemetrySource {
  readonly trace: Trace;
  /** More may come. */
  readonly open: boolean;
  /** Its end keeps up with the clock. */
  readonly live: boolean;
  readonly values: boolean;
  readonly log?: LogStatus;
  recorder?: Recorder;
  keepValues(values: boolean): void;
  /** The end of its time axis. */
  end(): number;
}

/** A client of this process. */
export class ClientTelemetry implements TelemetrySource, TelemetrySink {
  /** At most ten times a second. */
  readonly changed: Signal = new Signal();
  trace: Trace = new Trace();
  live: boolean = true;
  values: boolean = false;
  recorder: Recorder | undefined;
  #timer: NodeJS.Timeout | undefined;

  get open(): boolean {
    return this.live;
  }

  readonly push = (event: TelemetryEvent): void => {
    const record = event as TelemetryRecord;
    record.at = now();
    this.trace.apply(record);
    this.recorder?.write(record);
    if (this.#timer) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.changed.emit();
    }, limits.telemetryBatchMs).unref();
  };

  /** Starts again for a new client. */
  reset(): void {
    this.trace = new Trace();
    this.changed.emit();
  }

  /** From now on. Turning it off also forgets the values that were kept. */
  keepValues(values: boolean): void {
    this.values = values;
    if (!values) this.trace.forgetValues();
  }

  end(): number {
    const end = this.live ? Math.max(now(), this.trace.end) : this.trace.end || now();
    this.trace.advance(end);
    return end;
  }
}
