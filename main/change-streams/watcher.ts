import { setTimeout as delay } from 'node:timers/promises';
import type { EventBatch } from '../../shared/contract/change-streams';
import { cancelled } from '../../shared/errors';
import type { Driver } from '../core/client/driver';
import type { LongWaits } from '../core/operations/long-waits';

/** The source of a watcher's events: a change stream, or the tail of a capped collection. */
export interface EventSource {
  /** This may wait on the server for minutes. */
  next(driver: Driver, signal: AbortSignal): Promise<EventBatch>;
  /** The answer to give while a read waits. It is undefined until no event can be missed. */
  readonly quiet: EventBatch | undefined;
  close(): Promise<void>;
}

/** A profiled database records one entry in this time. Atlas's shared tiers allow no wait over five minutes. */
export const EVENT_WAIT_MS = 240_000;
const ANSWER_MS = 1000;

/** Answers the page every second, while one read goes on waiting on the server from call to call. */
export class Watcher {
  readonly #lifetime: AbortController = new AbortController();
  #read: Promise<EventBatch> | undefined;

  constructor(
    private readonly source: EventSource,
    private readonly connectionId: string,
    private readonly waits: LongWaits,
  ) {}

  async next(driver: Driver, signal: AbortSignal): Promise<EventBatch> {
    this.#read ??= this.waits.run(this.connectionId, this.#lifetime.signal, (stop) => this.source.next(driver, stop));
    const read = this.#read;
    const settled = Promise.allSettled([read]);
    for (;;) {
      const ended = await Promise.race([settled, delay(ANSWER_MS, undefined, { ref: false })]);
      if (signal.aborted) throw cancelled();
      if (ended) {
        this.#read = undefined;
        return read;
      }
      if (this.source.quiet) return this.source.quiet;
    }
  }

  /** A connection that closes at the same moment waits for this, or the cursor would stay on the server. */
  close(): Promise<void> {
    this.#lifetime.abort();
    return this.waits.run(this.connectionId, this.#lifetime.signal, async () => {
      await Promise.allSettled([this.#read]);
      await this.source.close();
    });
  }
}
