import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { createStream, type RotatingFileStream } from 'rotating-file-stream';

export const LOG_FILE_KIB = 512;
export const OLDER_LOG_FILES = 2;
export const RECENT_ERRORS = 30;

// A view that polls a failing server would otherwise push everything else out of the log.
const REPEAT_MS = 60_000;
const MOST_REMEMBERED_ERRORS = 200;
const MOST_UNWRITTEN_BYTES = 256 * 1024;

const ERROR_LINE = /^\S+Z ERROR /;

/** The newest file has no number. */
function fileName(number: number | Date | null): string {
  return number ? `sextant.${Number(number)}.log` : 'sextant.log';
}

/** The app's own log, in a few files of bounded size. Callers pass only text that is known to hold no data of the user's. */
export class AppLog {
  readonly path: string;
  /** The code of the error that stopped the last write, if one did. The app goes on without its log. */
  problem: string | undefined;
  #recentErrors: string[];
  readonly #repeats: Map<string, { loggedAt: number; skipped: number }> = new Map();
  #stream: RotatingFileStream | undefined;
  #closed: boolean = false;

  private constructor(
    private readonly dir: string,
    earlierErrors: string[],
  ) {
    this.path = join(dir, fileName(0));
    this.#recentErrors = earlierErrors.slice(-RECENT_ERRORS);
  }

  /** This never fails. It reads the errors of earlier runs, because a crash is reported after a restart. */
  static async open(dir: string): Promise<AppLog> {
    await mkdir(dir, { recursive: true, mode: 0o700 }).catch(() => undefined);
    const texts = await Promise.all(
      [1, 0].map((number) => readFile(join(dir, fileName(number)), 'utf8').catch(() => '')),
    );
    const lines = texts.flatMap((text) => text.split('\n'));
    return new AppLog(
      dir,
      lines.filter((line) => ERROR_LINE.test(line)),
    );
  }

  get recentErrors(): readonly string[] {
    return this.#recentErrors;
  }

  info(text: string): void {
    this.#write(`${new Date().toISOString()} INFO  ${text}`);
  }

  /** The same error is written once a minute, with the number of times that it was left out. */
  error(text: string): void {
    const earlier = this.#repeats.get(text);
    if (earlier && Date.now() - earlier.loggedAt < REPEAT_MS) {
      earlier.skipped += 1;
      return;
    }
    if (this.#repeats.size >= MOST_REMEMBERED_ERRORS) this.#repeats.clear();
    this.#repeats.set(text, { loggedAt: Date.now(), skipped: 0 });
    const repeats = earlier?.skipped ? ` (and ${earlier.skipped} more since it was last logged)` : '';
    this.errorEachTime(text + repeats);
  }

  /** Logs an error even if it is a repeat. Use it for a change of state, without which later lines would be misread. */
  errorEachTime(text: string): void {
    const line = `${new Date().toISOString()} ERROR ${text}`;
    this.#recentErrors = [...this.#recentErrors, line].slice(-RECENT_ERRORS);
    this.#write(line);
  }

  /** Resolves when all is written. Later lines are dropped. */
  async close(): Promise<void> {
    this.#closed = true;
    if (this.#stream) await finished(this.#stream.end()).catch(() => undefined);
  }

  #write(line: string): void {
    if (this.#closed) return;
    this.#stream ??= this.#openStream();
    if (this.#stream.writableLength > MOST_UNWRITTEN_BYTES) return;
    this.#stream.write(`${line}\n`, (error) => {
      if (!error) this.problem = undefined;
    });
  }

  /** After a failure, such as a full disk, the next line opens the file again. */
  #openStream(): RotatingFileStream {
    const stream = createStream(fileName, {
      path: this.dir,
      size: `${LOG_FILE_KIB}K`,
      rotate: OLDER_LOG_FILES,
      mode: 0o600,
    });
    stream.on('error', ({ code }: NodeJS.ErrnoException) => {
      this.problem = code ?? 'unknown';
      if (this.#stream === stream) this.#stream = undefined;
    });
    return stream;
  }
}
