import { limits } from '../limits';
import { keepBelow } from './ring';

const RETRYABLE =
  /^(NotWritablePrimary|NotPrimary|PrimarySteppedDown|Interrupted(AtShutdown|DueTo)|ShutdownInProgress|Host(Unreachable|NotFound)|NetworkTimeout|SocketException|ExceededTimeLimit)/;
const RETRY_WITHIN_MS = 60_000;

/**
 * No event says that a command is a retry. A command counts as one if it repeats, on the same session, a command that
 * failed with a retryable error.
 */
export class RetryDetector<Command> {
  readonly #running: Map<string | number, Command> = new Map();
  readonly #failed: Map<string, number> = new Map();

  /** `identify` gives a command's name and session. It is called only once something has failed. */
  constructor(private readonly identify: (command: Command) => string | undefined) {}

  started(request: string | number, command: Command, at: number): boolean {
    keepBelow(this.#running, limits.traceCommands);
    this.#running.set(request, command);
    if (this.#failed.size === 0) return false;
    for (const [key, failedAt] of this.#failed)
      if (at - failedAt > RETRY_WITHIN_MS) this.#failed.delete(key);
      else break;
    return this.#failed.delete(this.identify(command) ?? '');
  }

  /** A failure has the server's `codeName`, or an empty one if the network failed. */
  ended(request: string | number, at: number, codeName?: string): void {
    const command = this.#running.get(request);
    this.#running.delete(request);
    const key =
      command !== undefined &&
      codeName !== undefined &&
      (codeName === '' || RETRYABLE.test(codeName)) &&
      this.identify(command);
    if (!key) return;
    keepBelow(this.#failed, limits.traceLanes);
    this.#failed.set(key, at);
  }
}
