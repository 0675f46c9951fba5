import type { AbstractCursor, Document } from 'mongodb';
import { sameBytes } from '../../../shared/bson/bytes';
import type { Target } from '../../../shared/query/target';
import type { Driver } from '../client/driver';
import { isRefusal } from '../errors/refusals';
import { LIVE_COMMENTS } from './live-comments';
import { waitWithin } from './long-waits';
import { Operation, type Scope } from './operation';
import { RAW_BATCHES } from './raw-batches';

export interface TailSettings {
  filter: Document;
  /** The tail begins with this many of the documents that are there already. */
  backlog: number;
  /** One read waits this long on the server for a document. */
  waitMs: number;
}

export interface TailBatch {
  documents: Uint8Array[];
  /** Some documents were overwritten before they could be read. */
  gap: boolean;
  /** The server does not wait on a collection that is empty or missing, so the caller must pause before it asks again. */
  empty?: boolean;
  /** The collection was dropped or renamed. The tail goes on with whatever takes its name. */
  removed?: boolean;
}

interface OpenRead {
  operation: Operation;
  driver: Driver;
  cursor?: AbstractCursor<unknown>;
}

const BATCH_DOCUMENTS = 1000;

/** Follows a capped collection. It keeps its place across lost cursors, and across drivers if it is given another. */
export class Tail {
  #openRead: OpenRead | undefined;
  #last: Uint8Array | undefined;
  /**
   * A reopened cursor looks for the last document that was given. This holds what it has read so far, and how many
   * documents it has to look through.
   */
  #search: { read: Uint8Array[]; among: number } | undefined;
  #overtaken: boolean = false;
  #empty: boolean = false;

  constructor(
    private readonly target: Target,
    private readonly settings: TailSettings,
  ) {}

  /** Waits for documents for up to `waitMs`. After a failure it may be called again. */
  async next(driver: Driver, signal: AbortSignal): Promise<TailBatch> {
    if (this.#openRead?.driver !== driver) await this.close();
    const waitMs = waitWithin(driver, this.settings.waitMs);
    this.#openRead ??= {
      driver,
      operation: new Operation(driver, { comment: LIVE_COMMENTS.tail, deadlineMs: waitMs + driver.deadlineMs }),
    };
    const openRead = this.#openRead;
    try {
      const batch = await openRead.operation.run(signal, async (scope) => {
        openRead.cursor ??= await this.#open(scope, driver.deadlineMs, waitMs);
        const { cursor } = openRead;
        const first = await cursor.tryNext();
        return first ? ([first, ...cursor.readBufferedDocuments()] as Uint8Array[]) : [];
      });
      this.#empty = batch.length === 0 && openRead.cursor?.closed === true;
      if (this.#empty) await this.close();
      return { ...this.#unseen(batch.map((document) => new Uint8Array(document))), empty: this.#empty };
    } catch (error) {
      await this.close();
      this.#empty = false;
      if (!isRefusal(error, 'CappedPositionLost', 'CursorNotFound', 'QueryPlanKilled', 'CursorKilled')) throw error;
      this.#overtaken = isRefusal(error, 'CappedPositionLost');
      const removed = isRefusal(error, 'QueryPlanKilled') && /dropped|renamed/.test(String(error));
      if (removed) this.#last = undefined;
      return { documents: [], gap: false, removed };
    }
  }

  async close(): Promise<void> {
    const openRead = this.#openRead;
    this.#openRead = undefined;
    await openRead?.operation.close(async () => openRead.cursor?.close());
  }

  async #open({ collection, options }: Scope, countMs: number, waitMs: number): Promise<AbstractCursor<unknown>> {
    const { filter, backlog } = this.settings;
    const capped = collection(this.target);
    const everything = filter instanceof Map ? filter.size === 0 : Object.keys(filter).length === 0;
    const counting = { ...options, maxTimeMS: countMs };
    // All that is in a collection that was just empty is new, so there is nothing to count.
    const count = this.#empty
      ? 0
      : await (everything ? capped.estimatedDocumentCount(counting) : capped.countDocuments(filter, counting));
    const skip = Math.max(0, count - (this.#last ? BATCH_DOCUMENTS : backlog));
    // When the collection has wrapped past the cursor, all that is in it is new.
    this.#search = this.#last && !this.#overtaken ? { read: [], among: count - skip } : undefined;
    const { maxTimeMS: _, ...lasting } = options;
    return capped.find(filter, {
      ...lasting,
      ...RAW_BATCHES,
      batchSize: BATCH_DOCUMENTS,
      skip,
      tailable: true,
      awaitData: true,
      maxAwaitTimeMS: waitMs,
    });
  }

  /** Leaves out what a reopened cursor reads for the second time. */
  #unseen(batch: Uint8Array[]): TailBatch {
    const last = this.#last;
    const search = this.#search;
    let documents = batch;
    let gap = this.#overtaken && batch.length > 0;
    if (search && last) {
      search.read.push(...batch);
      const place = search.read.findLastIndex((document) => sameBytes(document, last));
      const moreToSearch = search.read.length === 0 || (batch.length > 0 && search.read.length < search.among);
      if (place < 0 && moreToSearch) return { documents: [], gap: false };
      documents = search.read.slice(place + 1);
      gap = place < 0;
      this.#search = undefined;
    }
    if (gap) this.#overtaken = false;
    this.#last = documents.at(-1) ?? last;
    return { documents, gap };
  }
}
