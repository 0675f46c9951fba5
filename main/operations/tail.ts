import { setTimeout as delay } from 'node:timers/promises';
import type { AbstractCursor, Document } from 'mongodb';
import { sameBytes } from '../../shared/bson/bytes';
import type { Target } from '../../shared/contract/common';
import { limits } from '../../shared/limits';
import type { Driver } from './driver';
import { Operation, type Scope } from './operation';
import { RAW_BATCHES } from './raw';
import { isRefusal } from './refusals';

export interface Tailed {
  documents: Uint8Array[];
  /** Some were overwritten before they could be read. */
  gap: boolean;
}

const AWAIT_MS = 1000;
const BACKLOG = 1000;

/** Follows a capped collection. It keeps its place across lost cursors, and across drivers if it is given another. */
export class Tail {
  #reading: { operation: Operation; driver: Driver; cursor?: AbstractCursor<unknown> } | undefined;
  #last: Uint8Array | undefined;
  /** Read since the cursor was opened again, until it is known which of them have been seen. */
  #held: Uint8Array[] | undefined;
  #overtaken: boolean = false;

  constructor(
    private readonly target: Target,
    private readonly filter: Document,
    private readonly backlog: number,
  ) {}

  /** Waits up to about a second. After a failure it may be called again. */
  async next(driver: Driver, signal: AbortSignal): Promise<Tailed> {
    if (this.#reading?.driver !== driver) await this.close();
    const reading = (this.#reading ??= { driver, operation: new Operation(driver, { comment: 'sextant tail' }) });
    try {
      const batch = await reading.operation.run(signal, async (scope) => {
        const cursor = (reading.cursor ??= await this.#open(scope));
        const first = await cursor.tryNext();
        return first ? ([first, ...cursor.readBufferedDocuments()] as Uint8Array[]) : [];
      });
      // The server keeps no cursor on a collection that is empty or does not exist.
      if (batch.length === 0 && reading.cursor?.closed) await this.close().then(() => delay(AWAIT_MS / 2));
      return this.#fresh(batch.map((document) => new Uint8Array(document)));
    } catch (error) {
      await this.close();
      if (!isRefusal(error, 'CappedPositionLost', 'CursorNotFound', 'QueryPlanKilled', 'CursorKilled')) throw error;
      this.#overtaken = isRefusal(error, 'CappedPositionLost');
      return { documents: [], gap: false };
    }
  }

  async close(): Promise<void> {
    const reading = this.#reading;
    this.#reading = undefined;
    await reading?.operation.close(async () => reading.cursor?.close());
  }

  async #open({ collection, options }: Scope): Promise<AbstractCursor<unknown>> {
    const capped = collection(this.target);
    const everything = this.filter instanceof Map ? this.filter.size === 0 : Object.keys(this.filter).length === 0;
    const count = await (everything
      ? capped.estimatedDocumentCount(options)
      : capped.countDocuments(this.filter, options));
    const skip = Math.max(0, count - (this.#last ? BACKLOG : this.backlog));
    // When the collection has wrapped past the cursor, all that is in it is new.
    this.#held = this.#last && !this.#overtaken ? [] : undefined;
    const { maxTimeMS: _, ...lasting } = options;
    return capped.find(this.filter, {
      ...lasting,
      ...RAW_BATCHES,
      batchSize: BACKLOG,
      skip,
      tailable: true,
      awaitData: true,
      maxAwaitTimeMS: AWAIT_MS,
    });
  }

  #fresh(batch: Uint8Array[]): Tailed {
    const last = this.#last;
    let [documents, gap] = [batch, this.#overtaken && batch.length > 0];
    if (this.#held && last) {
      const held = (this.#held = [...this.#held, ...batch]);
      const place = held.findLastIndex((document) => sameBytes(document, last));
      if (place < 0 && (held.length === 0 || (batch.length > 0 && held.length < limits.transferDocuments)))
        return { documents: [], gap: false };
      [documents, gap, this.#held] = [held.slice(place + 1), place < 0, undefined];
    }
    if (gap) this.#overtaken = false;
    this.#last = documents.at(-1) ?? last;
    return { documents, gap };
  }
}
