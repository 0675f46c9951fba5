import type { LogStatus } from '../../shared/contract/cluster';
import { SextantError } from '../../shared/errors';
import { LogParser } from '../../shared/telemetry/logs/log-parser';
import { Trace } from '../../shared/telemetry/trace';
import { now } from '../core/telemetry/monitor';
import type { Recorder } from '../core/telemetry/recorder';
import type { TelemetrySource } from '../core/telemetry/source';
import { LogFileReader } from './log-file-reader';

/** A followed log whose last line is older than this is of another time, or of a machine with another clock. */
const RECENT_MS = 600_000;

/** A driver's log, the probe's file or a recording. */
export class LogSource implements TelemetrySource {
  trace!: Trace;
  values: boolean = false;
  recorder: Recorder | undefined;
  #reading!: LogFileReader;
  #controller: AbortController | undefined;

  constructor(
    private readonly path: string,
    private readonly follow: boolean,
  ) {
    this.read();
  }

  get open(): boolean {
    return !['done', 'failed'].includes(this.#reading.status.phase);
  }

  get live(): boolean {
    const [{ phase }, { end }] = [this.#reading.status, this.trace];
    return (phase === 'following' || phase === 'waiting') && (end === 0 || Math.abs(now() - end) < RECENT_MS);
  }

  get log(): LogStatus {
    return { ...this.#reading.status, counts: this.#reading.parser.counts };
  }

  /** From the start, keeping single events and commands up to `detailUntil`. */
  read(detailUntil?: number): void {
    this.#refuseWhileRecording();
    this.close();
    const trace = (this.trace = new Trace(detailUntil));
    const parser = new LogParser(this.values, (record) => {
      trace.apply(record);
      if (trace === this.trace) this.recorder?.write(record);
    });
    this.#controller = new AbortController();
    this.#reading = new LogFileReader(this.path, this.follow, parser, this.#controller.signal);
    void this.#reading.run();
  }

  keepValues(values: boolean): void {
    this.#refuseWhileRecording();
    this.values = values;
    this.read(this.trace.detailUntil);
  }

  /** A file is written in bursts, so its silence is not taken for a stuck pool: its own heartbeats tell that. */
  end(): number {
    const { end } = this.trace;
    return end === 0 || this.live ? Math.max(end, now()) : end;
  }

  close(): void {
    this.#controller?.abort();
    void this.recorder?.close();
    this.recorder = undefined;
  }

  #refuseWhileRecording(): void {
    if (this.recorder)
      throw new SextantError('Busy', 'This reads the log again from its start. Stop the recording first.');
  }
}
