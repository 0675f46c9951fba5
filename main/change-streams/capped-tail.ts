import { setTimeout as delay } from 'node:timers/promises';
import { concatBytes } from '../../shared/bson/bytes';
import type { EventBatch, WatchRequest } from '../../shared/contract/change-streams';
import { SextantError } from '../../shared/errors';
import type { Driver } from '../core/client/driver';
import { fromWire } from '../core/operations/driver-values';
import { Tail } from '../core/operations/tail';
import { EVENT_WAIT_MS, type EventSource } from './watcher';

const BACKLOG = 50;
const SHORTEST_REST_MS = 500;
const LONGEST_REST_MS = 60_000;
/** An empty collection is asked again after this share of the time for which it has been empty. */
const PAUSE_SHARE = 0.1;

export class CappedTail implements EventSource {
  readonly quiet: EventBatch = { events: new Uint8Array() };
  readonly #tail: Tail;
  #emptySince: number | undefined;

  constructor({ scope: { connectionId, database, collection }, filter }: WatchRequest) {
    if (!database || !collection) throw new SextantError('InvalidRequest', 'Only a capped collection can be tailed.');
    this.#tail = new Tail(
      { connectionId, database, collection },
      { filter: filter ? fromWire(filter) : {}, backlog: BACKLOG, waitMs: EVENT_WAIT_MS },
    );
  }

  async next(driver: Driver, signal: AbortSignal): Promise<EventBatch> {
    if (this.#emptySince !== undefined) {
      const pauseMs = Math.min(SHORTEST_REST_MS + (Date.now() - this.#emptySince) * PAUSE_SHARE, LONGEST_REST_MS);
      // The tail itself reports a signal that has cut the pause short.
      await delay(pauseMs, undefined, { signal }).catch(() => undefined);
    }
    const { documents, gap, empty, removed } = await this.#tail.next(driver, signal);
    this.#emptySince = empty ? (this.#emptySince ?? Date.now()) : undefined;
    return { events: concatBytes(documents), gap, removed };
  }

  close(): Promise<void> {
    return this.#tail.close();
  }
}
