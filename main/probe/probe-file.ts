import { appendFileSync, renameSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { TelemetryRecord } from '../../shared/telemetry/records';

const FLUSH_MS = 200;
const FLUSH_CHARS = 256 * 1024;
const ROTATE_BYTES = 256 * 1024 * 1024;

/** Appends whole lines, so that several processes can share the file. A full file is renamed to NAME.1. */
export class ProbeFile {
  readonly #path: string;
  #pending: string = '';
  #timer: NodeJS.Timeout | undefined;
  #complained: boolean = false;

  constructor(path: string) {
    this.#path = resolve(path);
    process.on('exit', () => this.#flush());
  }

  write(record: TelemetryRecord): void {
    this.#pending += `${JSON.stringify(record)}\n`;
    if (this.#pending.length >= FLUSH_CHARS) this.#flush();
    else this.#timer ??= setTimeout(() => this.#flush(), FLUSH_MS).unref();
  }

  /** Reports only the first error, so that the application's own output is not flooded. */
  complain(error: unknown): void {
    if (!this.#complained) process.stderr.write(`sextant probe: ${String(error)}\n`);
    this.#complained = true;
  }

  /** The write is synchronous, so that it also works while the process exits. */
  #flush(): void {
    const text = this.#pending;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#pending = '';
    if (text === '') return;
    try {
      this.#rotateIfFull();
      appendFileSync(this.#path, text, { mode: 0o600 });
    } catch (error) {
      this.complain(error);
    }
  }

  #rotateIfFull(): void {
    const existing = statSync(this.#path, { throwIfNoEntry: false });
    if (!existing?.isFile() || existing.size <= ROTATE_BYTES) return;
    try {
      renameSync(this.#path, `${this.#path}.1`);
    } catch (error) {
      // Windows refuses while another program has the file open. The lines are still written, and the next flush tries again.
      this.complain(error);
    }
  }
}
