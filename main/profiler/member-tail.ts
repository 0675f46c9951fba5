// This file follows one member's `system.profile`, and adds as little to it as the server allows.
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import type { Document } from 'mongodb';
import { isCancelled } from '../../shared/errors';
import { nextPause, allowedPause } from '../../shared/profiler/pacing';
import { plural } from '../../shared/quantities';
import type { DatabaseTarget } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import type { LiveConnection } from '../core/connections/live-connection';
import { describeError } from '../core/errors/describe-error';
import { isNotAllowed } from '../core/errors/refusals';
import { requireCapability } from '../core/metadata/capabilities';
import { LIVE_COMMENTS } from '../core/operations/live-comments';
import type { LongWaits } from '../core/operations/long-waits';
import { operate } from '../core/operations/operation';
import { Tail } from '../core/operations/tail';

export interface TailListener {
  isShown(): boolean;
  entry(record: Uint8Array, address: string): void;
  /** Leave out `text` to withdraw the note on that subject. */
  note(subject: string, text?: string): unknown;
}

/** An idle database gets one entry in this time. A server also waits this long for a Sextant that was killed. */
const WAIT_MS = 3_600_000;
const BACKLOG = 10_000;
const ENTRIES_PER_TASK = 200;
const PAUSE_STEP_MS = 100;
const RETRY_MS = 2_000;
const REFUSED_RETRY_MS = 60_000;

/**
 * The filter leaves out reads of the profile, so that the entry of one read does not end the wait of the next, or of
 * another tool's.
 */
function withoutOwnReads(database: string): Document {
  return { ns: { $ne: `${database}.system.profile` }, 'command.comment': { $nin: Object.values(LIVE_COMMENTS) } };
}

export class MemberTail {
  readonly #tail: Tail;
  #gaps: number = 0;
  #wasEmpty: boolean = false;

  constructor(
    private readonly link: LiveConnection,
    private readonly target: DatabaseTarget,
    private readonly address: string,
    private readonly waits: LongWaits,
    private readonly listener: TailListener,
  ) {
    this.#tail = new Tail(
      { ...target, collection: 'system.profile' },
      { filter: withoutOwnReads(target.database), backlog: BACKLOG, waitMs: WAIT_MS },
    );
  }

  /** Goes on through outages and reconnections until the signal ends it. */
  async follow(lifetime: AbortSignal): Promise<void> {
    const { link, address, target, listener } = this;
    while (!lifetime.aborted) {
      try {
        await requireCapability(link.driver, 'profiler');
        await link.members.use(address, (driver) =>
          this.waits.run(target.connectionId, lifetime, (signal) => this.#read(driver, signal)),
        );
      } catch (error) {
        const { message, codeName } = describeError(error);
        if (!isCancelled(error))
          listener.note(address, codeName === 'Unauthorized' ? message : `${address} cannot be read: ${message}`);
        await delay(isNotAllowed(error) ? REFUSED_RETRY_MS : RETRY_MS, undefined, { ref: false });
      }
    }
  }

  async #read(driver: Driver, signal: AbortSignal): Promise<never> {
    const { address, listener } = this;
    let pauseMs = 0;
    // A read that works may not answer for an hour, so a ping is what withdraws the note of an earlier failure.
    await operate(driver, { signal }, ({ db, options }) => db('admin').command({ ping: 1 }, options));
    listener.note(address);
    try {
      for (;;) {
        // The page may have learnt since that the deployment has no profiler.
        await requireCapability(this.link.driver, 'profiler');
        const askedAt = Date.now();
        const { documents, gap, empty = false } = await this.#tail.next(driver, signal);
        pauseMs = nextPause(pauseMs, { entries: documents.length, waitedMs: Date.now() - askedAt }, listener.isShown());
        for (const [index, record] of documents.entries()) {
          listener.entry(record, address);
          if ((index + 1) % ENTRIES_PER_TASK === 0) await nextTurn();
        }
        if (gap || (this.#wasEmpty && !empty && (await this.#hasWrapped(driver, signal)))) this.#noteGap();
        this.#wasEmpty = empty;
        await this.#pause(pauseMs, signal);
      }
    } finally {
      await this.#tail.close();
    }
  }

  /** No cursor can be kept on an empty profile, so only the number of its oldest record shows that it filled unread. */
  async #hasWrapped(driver: Driver, signal: AbortSignal): Promise<boolean> {
    const oldest = await operate(driver, { signal, comment: LIVE_COMMENTS.tail }, ({ db, options }) =>
      db(this.target.database)
        .collection('system.profile')
        .findOne({}, { ...options, projection: { ts: 1 }, showRecordId: true }),
    );
    return Number(oldest?.$recordId) > 1;
  }

  /** The pause is taken in steps, so that a long one ends as soon as the list is shown again. */
  async #pause(pauseMs: number, signal: AbortSignal): Promise<void> {
    const since = Date.now();
    while (!signal.aborted && Date.now() - since < allowedPause(pauseMs, this.listener.isShown()))
      await delay(PAUSE_STEP_MS, undefined, { ref: false });
  }

  #noteGap(): void {
    this.#gaps++;
    this.listener.note(
      `gap ${this.address}`,
      `system.profile on ${this.address} was overwritten faster than it was read ${plural(this.#gaps, 'time')}, so entries are missing.`,
    );
  }
}
