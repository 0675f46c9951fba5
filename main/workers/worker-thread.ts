// The compiler takes the declaration of `?nodeWorker` from here in every project that reaches this file.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference
/// <reference path="./node-worker.d.ts" />
import { MessageChannel, type Worker, type WorkerOptions } from 'node:worker_threads';
import { wrap, type Remote } from 'comlink';
import { cancelled, isCancelled, messageOf, SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { withoutCredentials } from '../../shared/telemetry/redact';
import { unpackError, type Thrown } from './thrown';

export interface WorkerScript {
  /** These words finish "The thread that …" in an error, as "reads the file" does. */
  purpose: string;
  /** This is `() => import('./NAME.worker?nodeWorker')`. */
  load: () => Promise<{ default: (options: WorkerOptions) => Worker }>;
}

function howItDied(error: unknown): string {
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY') return 'ran out of memory.';
  return `failed: ${withoutCredentials(messageOf(error))}`;
}

/**
 * A thread that runs one `NAME.worker.ts` file, whose methods are `Methods`. It only answers calls, so it never
 * produces more than its owner has asked for. Once it has died or been closed, every call rejects with the reason.
 */
export class WorkerThread<Methods> {
  readonly #channel: MessageChannel = new MessageChannel();
  readonly #remote: Remote<Methods> = wrap<Methods>(this.#channel.port1);
  readonly #ended: AbortController = new AbortController();
  readonly #unanswered: Set<(reason: Error) => void> = new Set();
  readonly #worker: Promise<Worker | undefined>;

  /** The thread is closed when `signal` aborts, even in the middle of a call. */
  constructor(
    private readonly script: WorkerScript,
    signal?: AbortSignal,
  ) {
    this.#worker = this.#start();
    if (signal?.aborted) this.#end(cancelled());
    signal?.addEventListener('abort', () => void this.close(), { signal: this.#ended.signal });
  }

  /** This is the error that says how the thread died, if it has. A thread that was closed has not died. */
  get death(): Error | undefined {
    const reason = this.#ended.signal.reason as Error | undefined;
    return isCancelled(reason) ? undefined : reason;
  }

  /** Makes one call, such as `(worker) => worker.open(path)`. Calls reach the thread in the order they are made. */
  call<Result>(ask: (worker: Remote<Methods>) => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#ended.signal.throwIfAborted();
      this.#unanswered.add(reject);
      void ask(this.#remote)
        .then(resolve, (thrown: Thrown) => reject(unpackError(thrown)))
        .finally(() => this.#unanswered.delete(reject));
    });
  }

  /** Ends the thread wherever it is, and resolves when it is gone. Its files and sockets close with it. */
  async close(): Promise<void> {
    this.#end(cancelled());
    const worker = await this.#worker;
    await worker?.terminate();
  }

  async #start(): Promise<Worker | undefined> {
    const port = this.#channel.port2;
    try {
      const { default: startThread } = await this.script.load();
      if (this.#ended.signal.aborted) return undefined;
      const worker = startThread({
        workerData: { port },
        transferList: [port],
        // Electron's threads share one heap of 4 GiB. A thread that filled it would end the whole process.
        resourceLimits: { maxOldGenerationSizeMb: limits.workerHeapBytes / 2 ** 20 },
      });
      worker.on('error', (error) => this.#died(howItDied(error)));
      worker.on('exit', (code) => this.#died(`ended unexpectedly, with exit code ${code}.`));
      return worker;
    } catch (error) {
      this.#died(`could not start: ${messageOf(error)}`);
      return undefined;
    }
  }

  #died(how: string): void {
    this.#end(new SextantError('WorkerDied', `The thread that ${this.script.purpose} ${how}`));
  }

  #end(reason: Error): void {
    if (this.#ended.signal.aborted) return;
    this.#ended.abort(reason);
    this.#channel.port1.close();
    for (const reject of this.#unanswered) reject(reason);
    this.#unanswered.clear();
  }
}
