import { createWriteStream, type WriteStream } from 'node:fs';
import { finished } from 'node:stream/promises';
import type { RecordingStatus } from '../../../shared/contract/cluster';
import { messageOf } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { formatBytes } from '../../../shared/quantities';
import { RECORDING_HEADER } from '../../../shared/telemetry/logs/recorded-lines';
import type { TelemetryRecord } from '../../../shared/telemetry/records';
import { eventLine } from '../../../shared/telemetry/views/events';

const FLUSH_MS = 100;
const MOST_UNWRITTEN_BYTES = 32 * 1024 * 1024;

/** Writes records to a file as JSON lines, without ever making their source wait. */
export class Recorder {
  readonly status: RecordingStatus;
  readonly #stream: WriteStream;
  #pending: string = '';
  #timer: NodeJS.Timeout | undefined;

  constructor(file: string) {
    this.status = { file, records: 0, bytes: 0 };
    this.#stream = createWriteStream(file, { mode: 0o600 });
    this.#stream.on('error', (error) => (this.status.problem ??= messageOf(error)));
    this.#pending = RECORDING_HEADER;
  }

  write(record: TelemetryRecord): void {
    const { status } = this;
    if (status.bytes > limits.recordingBytes)
      status.problem ??= `It has reached ${formatBytes(limits.recordingBytes)}.`;
    if (this.#stream.writableLength > MOST_UNWRITTEN_BYTES) status.problem ??= 'The disk does not keep up.';
    if (status.problem) return;
    const line = eventLine(record, 'json');
    this.#pending += line;
    status.records++;
    status.bytes += line.length;
    this.#timer ??= setTimeout(() => this.#stream.write(this.#takePending()), FLUSH_MS).unref();
  }

  #takePending(): string {
    const pending = this.#pending;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#pending = '';
    return pending;
  }

  async close(): Promise<RecordingStatus> {
    this.#stream.end(this.#takePending());
    await finished(this.#stream).catch(() => undefined);
    return this.status;
  }
}
