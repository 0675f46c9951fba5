import { MongoServerError, type ClientSession } from 'mongodb';
import type { TransactionInfo } from '../../../shared/contract/transactions';
import { alteredIn, altersDocument, batchesOf, documentIn, sizeOf } from '../../../shared/editing/change';
import { documentLabel } from '../../../shared/editing/identity';
import { SextantError, type ErrorData } from '../../../shared/errors';
import type { Access } from '../../../shared/policy/access';
import { formatDuration } from '../../../shared/quantities';
import { namespaceOf } from '../../../shared/query/target';
import { SerialQueue } from '../async/serial-queue';
import type { Driver, SharedSession } from '../client/driver';
import { describeError } from '../errors/describe-error';
import type { JournalEntry } from '../journal/journal-entry';
import { isOutcomeUnknown, isTransientInTransaction, retrying } from '../operations/retry';
import { findMismatches, sendChanges } from '../write-context/apply-changes';
import { abortTransaction, commitTransaction, startTransaction } from '../write-context/commit';
import { noteNewCollection } from '../write-context/locate-collection';
import type { WriteContext } from '../write-context/write-context';

/** Another user's open transaction refuses a write at once, so retrying for longer would only keep our user waiting. */
const RETRY_MS = 3_000;
const NOTHING_WRITTEN = 'None of its changes has been written.';

/** Sextant's own refusals come before anything is sent. All else has aborted the transaction, or may have. */
function abortsTransaction(error: unknown): boolean {
  return !(error instanceof SextantError) || error.name === 'Cancelled' || error.name === 'DeadlineExceeded';
}

/**
 * The user keeps this transaction open. The server aborts a transaction at the first error of any kind, a mistyped
 * filter included. So the writes are kept, and are then made again in a new transaction, if their documents are still
 * as they were.
 */
export class Transaction implements SharedSession {
  #session: ClientSession;
  readonly #queue: SerialQueue = new SerialQueue();
  #expiry: NodeJS.Timeout | undefined;
  #ended: boolean = false;
  readonly #writes: { context: WriteContext; journalEntry: JournalEntry }[] = [];

  /** `access` is what is in force, and `info.access` only what was chosen for the transaction. */
  constructor(
    readonly driver: Driver,
    private readonly access: Access,
    public info: TransactionInfo,
    private readonly onChange: () => void,
  ) {
    this.#session = this.#start();
  }

  get ended(): boolean {
    return this.#ended;
  }

  get joinable(): boolean {
    return this.info.phase === 'open' && !this.#ended;
  }

  turn<T>(work: (session: ClientSession) => Promise<T>): Promise<T> {
    return this.#queue.run(async () => {
      if (!this.joinable) throw this.#notOpen();
      this.#startClock();
      try {
        return await work(this.#session);
      } catch (error) {
        if (abortsTransaction(error) && this.joinable) await this.#restart(error);
        throw error;
      }
    });
  }

  async write<T>(
    context: WriteContext,
    journalEntry: JournalEntry,
    work: (context: WriteContext) => Promise<T>,
  ): Promise<T> {
    if (!context.facts.transactional)
      throw new SextantError(
        'NotTransactional',
        `A transaction cannot write to ${namespaceOf(context.target)}, which is capped or belongs to the server.`,
      );
    const cannotCreate = context.facts.missing && context.facts.lacking.newCollectionsInTransactions;
    if (cannotCreate)
      throw new SextantError('NotTransactional', `${namespaceOf(context.target)} does not exist. ${cannotCreate}`, {
        hint: 'Commit or abort, and create the collection first.',
      });
    const again = (error: unknown): boolean => isTransientInTransaction(error) && this.joinable;
    return retrying(RETRY_MS, again, () =>
      this.turn(async (session) => {
        await journalEntry.reset();
        const result = await work(context.within(session)).catch(async (error: unknown) => {
          // What a failed write has done so far must not be committed, and only an abort takes it back.
          if (!abortsTransaction(error) && (await journalEntry.changes.frames.count()) > 0) await this.#restart(error);
          throw error;
        });
        if (alteredIn(journalEntry.entry.counts) > 0) this.#writes.push({ context, journalEntry });
        return result;
      }),
    );
  }

  /** Resolves with what the server could not confirm. */
  commit(): Promise<string | undefined> {
    return this.#queue.run(async () => {
      if (this.info.phase === 'lost' || this.#ended) throw this.#notOpen();
      const again = (error: unknown): boolean => isTransientInTransaction(error) && this.joinable;
      const warning = await retrying(RETRY_MS, again, () => this.#commitOnce());
      await Promise.all(this.#writes.map(({ context, journalEntry }) => noteNewCollection(context, journalEntry)));
      await this.#end((journalEntry) => journalEntry.update({ state: 'done', problem: warning }));
      return warning;
    });
  }

  /** After a commit with an unknown outcome this only stops asking, and the writes stay in History as unknown. */
  async abort(): Promise<void> {
    await this.#queue.run(() => {
      const unknown = this.info.phase === 'unknown';
      return this.#end((journalEntry) =>
        unknown ? journalEntry.update({ state: 'unknown' }) : journalEntry.discard(),
      );
    });
  }

  retry(): Promise<void> {
    return this.#queue.run(async () => {
      if (this.info.phase === 'lost') await this.#restart(undefined);
      if (!this.joinable) throw this.#notOpen();
    });
  }

  async #commitOnce(): Promise<string | undefined> {
    this.#set({ phase: 'committing' });
    // This is noted first, so that a crash during the commit does not drop writes that may have happened.
    await this.#markCommitting(true);
    try {
      return await commitTransaction(this.driver, this.#session);
    } catch (error) {
      if (isOutcomeUnknown(error)) this.#set({ phase: 'unknown', cause: describeError(error) });
      else {
        await this.#markCommitting(false);
        if (isTransientInTransaction(error)) await this.#restart(error);
        else this.#lose(describeError(error));
      }
      throw this.info.phase === 'lost' ? this.#notOpen() : error;
    }
  }

  async #markCommitting(committing: boolean): Promise<void> {
    await Promise.all(this.#writes.map(({ journalEntry }) => journalEntry.update({ committing }))).catch(
      () => undefined,
    );
  }

  /** Each attempt has its own session, so that a cursor of an earlier attempt can tell that it is gone. */
  #start(): ClientSession {
    const session = this.driver.client.startSession();
    startTransaction(this.driver, session, this.access);
    return session;
  }

  #startClock(): void {
    const { expiresAt, lifetimeMs, lifetimeAssumed } = this.info;
    if (expiresAt !== undefined) return;
    this.#set({ expiresAt: Date.now() + lifetimeMs });
    const expired = new SextantError(
      'TransactionExpired',
      `It was open for ${formatDuration(lifetimeMs)}, which is ${lifetimeAssumed ? 'a server’s usual limit' : 'all that the server allows'}.`,
    );
    this.#expiry = setTimeout(() => this.joinable && this.#lose(expired.data), lifetimeMs);
  }

  async #release(): Promise<void> {
    const session = this.#session;
    clearTimeout(this.#expiry);
    await abortTransaction(this.driver, session);
    await session.endSession().catch(() => undefined);
  }

  #lose(cause: ErrorData): void {
    this.#set({ phase: 'lost', cause });
    void this.#queue.run(() => (this.info.phase === 'lost' ? this.#release() : Promise.resolve()));
  }

  async #restart(cause: unknown): Promise<void> {
    try {
      await retrying(RETRY_MS, isTransientInTransaction, async () => {
        await this.#release();
        this.#session = this.#start();
        this.info = { ...this.info, expiresAt: undefined };
        this.#startClock();
        for (const { context, journalEntry } of this.#writes) await replay(context.within(this.#session), journalEntry);
      });
      this.#set({
        phase: 'open',
        restarts: this.info.restarts + 1,
        cause: cause === undefined ? this.info.cause : describeError(cause),
      });
    } catch (error) {
      this.#lose(
        describeError(error instanceof Error && error.cause instanceof MongoServerError ? error.cause : error),
      );
    }
  }

  async #end(closeEntry: (journalEntry: JournalEntry) => Promise<void>): Promise<void> {
    this.#ended = true;
    await this.#release();
    await Promise.all(this.#writes.splice(0).map(({ journalEntry }) => closeEntry(journalEntry))).catch(
      () => undefined,
    );
    this.onChange();
  }

  #notOpen(): SextantError {
    const { phase, cause } = this.info;
    if (this.#ended) return new SextantError('TransactionEnded', 'The transaction has ended.');
    if (phase !== 'lost')
      return new SextantError('TransactionEnded', 'The transaction’s commit has not been answered yet.');
    return new SextantError(
      'TransactionLost',
      `The transaction has ended on the server. ${cause?.message} ${NOTHING_WRITTEN}`,
      {
        hint: 'Begin it again with its changes, or abort it.',
      },
    );
  }

  #set(changes: Partial<TransactionInfo>): void {
    this.info = { ...this.info, ...changes };
    this.onChange();
  }
}

async function replay(context: WriteContext, journalEntry: JournalEntry): Promise<void> {
  await context.checkSameCollection();
  for await (const { changes } of journalEntry.changes.batches()) {
    for (const batch of batchesOf(changes.filter(altersDocument), sizeOf)) {
      const [stale] = await findMismatches(context, batch, 'before');
      const [failure] = stale ? [stale] : await sendChanges(context, batch);
      if (failure)
        throw new SextantError(
          'DocumentChanged',
          `Someone else has written to ${documentLabel(documentIn(failure.change), context.facts.identity)} in ${namespaceOf(context.target)}, so its changes cannot be made again.`,
        );
    }
  }
}
