import type { LogFile } from '../../shared/contract/cluster';
import { limits } from '../../shared/limits';
import { LogSource } from './log-source';

const keyOf = ({ path, follow }: LogFile): string => `${follow} ${path}`;

/** The logs that one page has open. Each is opened when it is first looked at. */
export class Logs {
  readonly #open: Map<string, LogSource> = new Map();

  get(file: LogFile): LogSource {
    const source = this.#open.get(keyOf(file)) ?? new LogSource(file.path, file.follow);
    // Put last, so that the one that was looked at longest ago goes first.
    this.#open.delete(keyOf(file));
    this.#open.set(keyOf(file), source);
    for (const key of [...this.#open.keys()].slice(0, -limits.openLogs)) this.#close(key);
    return source;
  }

  keepOnly(files: readonly LogFile[]): void {
    for (const key of [...this.#open.keys()]) if (!files.some((file) => keyOf(file) === key)) this.#close(key);
  }

  #close(key: string): void {
    this.#open.get(key)?.close();
    this.#open.delete(key);
  }
}
