// A cursor that has nothing to give waits on the server. A profiled database records each such wait as an entry, so
// live views wait for minutes at a time rather than asking every second.
import type { Driver } from '../client/driver';

const SMALL_POOL = 10;
const SMALL_POOL_WAIT_MS = 1000;

/**
 * Shortens a wait to fit the connection's options. A wait holds a connection, which a small pool cannot spare, and
 * `socketTimeoutMS` would take a longer silence for a failure.
 */
export function waitWithin({ client }: Driver, wantedMs: number): number {
  const { socketTimeoutMS, maxPoolSize } = client.options;
  const forPool = maxPoolSize > 0 && maxPoolSize < SMALL_POOL ? SMALL_POOL_WAIT_MS : wantedMs;
  return socketTimeoutMS > 0 ? Math.min(forPool, Math.ceil(socketTimeoutMS / 2)) : forPool;
}

interface Waiting {
  connectionId: string;
  controller: AbortController;
  finished: Promise<unknown>;
}

/** The server goes on waiting after its client has gone, so these reads are ended before their connection closes. */
export class LongWaits {
  readonly #waiting: Set<Waiting> = new Set();

  /** `read` must free what it holds on the server before it settles. */
  async run<T>(connectionId: string, signal: AbortSignal, read: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const stop = (): void => controller.abort();
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    const finished = read(controller.signal);
    const waiting = { connectionId, controller, finished };
    this.#waiting.add(waiting);
    try {
      return await finished;
    } finally {
      signal.removeEventListener('abort', stop);
      this.#waiting.delete(waiting);
    }
  }

  async endOn(connectionId: string): Promise<void> {
    const ending = [...this.#waiting].filter((waiting) => waiting.connectionId === connectionId);
    for (const { controller } of ending) controller.abort();
    await Promise.allSettled(ending.map(({ finished }) => finished));
  }
}
