import { Trace } from '../../shared/telemetry/trace';
import { now } from '../core/telemetry/monitor';
import type { Recorder } from '../core/telemetry/recorder';
import type { TelemetrySource } from '../core/telemetry/source';
import type { RecordBatch } from './record-queue';

/** The trace of one run of the lab. It is kept in the main thread, because it outlives the thread of the load. */
export class RunTelemetry implements TelemetrySource {
  readonly trace: Trace = new Trace();
  live: boolean = true;
  values: boolean = false;
  recorder: Recorder | undefined;
  #completeUntil: number = now();

  get open(): boolean {
    return this.live;
  }

  add({ records, until, mayHoldValues }: RecordBatch): void {
    for (const record of records) this.trace.apply(record);
    // The load's thread hears a moment late that values have been turned off.
    if (mayHoldValues && !this.values) this.trace.forgetValues();
    for (const record of records) this.recorder?.write(record);
    this.#completeUntil = until;
  }

  /** Ends the trace, and the recording with it. */
  async finish(): Promise<void> {
    const { recorder } = this;
    this.live = false;
    this.recorder = undefined;
    const status = await recorder?.close();
    // The inspector shows a recording's problem only for as long as the source has that recording.
    if (status?.problem) this.recorder = recorder;
  }

  /** Turning this off also forgets the values that were kept. */
  keepValues(values: boolean): void {
    this.values = values;
    if (!values) this.trace.forgetValues();
  }

  /** The end does not run ahead of the records, or a wait that has ended in the other thread would look stuck. */
  end(): number {
    const end = this.live ? Math.max(this.#completeUntil, this.trace.end) : this.trace.end || now();
    this.trace.advance(end);
    return end;
  }
}
