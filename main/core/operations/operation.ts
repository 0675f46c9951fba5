import {
  MongoServerError,
  MongoServerSelectionError,
  MongoWriteConcernError,
  ReadPreference,
  type ClientSession,
  type Collection,
  type Db,
  type Document,
  type ReadConcernLevel,
  type WriteConcernSettings,
} from 'mongodb';
import { cancelled, outcomeUnknown, SextantError } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { describeRead, effectiveAccess, type Access } from '../../../shared/policy/access';
import { checkWritable, layersOf } from '../../../shared/policy/policy';
import { formatDuration } from '../../../shared/quantities';
import { isSystemDatabase, type Target } from '../../../shared/query/target';
import { explainFailure } from '../client/diagnosis';
import { readPreferenceOf, writeConcernOf, type Driver, type SharedSession } from '../client/driver';
import type { OperationProgress } from '../client/progress-tracker';
import { rewordIfTooOld } from '../errors/deployment-errors';
import { describeError } from '../errors/describe-error';
import { refusesTimeLimit } from '../errors/refusals';

export interface OperationSettings {
  deadlineMs?: number;
  comment?: string;
  /** The read and write settings of this collection apply. Without it, the connection's do. */
  target?: Target;
  /** The operation changes data, so being cut off leaves its outcome unknown. Only `WritePermit` sets this. */
  writes?: { consent: boolean | undefined };
  /** The operation reads the latest data of the primary, whatever the read settings say. */
  fromPrimary?: boolean;
  /** The operation reads in the connection's transaction, if one is open. */
  joinsTransaction?: boolean;
  /**
   * The operation behaves as an application's would, and so does not spend a connection on ending itself on the server.
   */
  asApplication?: boolean;
  /** The operation runs on this session, which the caller must end. */
  session?: ClientSession;
}

/** Spread these into every driver call. */
export interface DriverOptions {
  session: ClientSession;
  signal: AbortSignal;
  maxTimeMS: number;
  comment: string;
  readPreference: ReadPreference;
  readConcern?: ReadConcernLevel;
  writeConcern?: WriteConcernSettings;
}

type ReadMethod =
  'find' | 'findOne' | 'distinct' | 'aggregate' | 'countDocuments' | 'estimatedDocumentCount' | 'listIndexes' | 'watch';
export type ReadableCollection<Schema extends Document = Document> = Pick<Collection<Schema>, ReadMethod>;

export interface ReadableDb extends Pick<Db, 'admin' | 'command' | 'aggregate' | 'listCollections' | 'watch'> {
  collection<Schema extends Document = Document>(name: string): ReadableCollection<Schema>;
}

/**
 * An operation's work is given a scope. The driver's methods that write are left out of it, and only a `WritePermit`
 * gives them.
 */
export interface Scope {
  options: DriverOptions;
  db: (name: string) => ReadableDb;
  collection: (target: Target) => ReadableCollection;
}

export interface WriteScope extends Scope {
  db: (name: string) => Db;
  collection: (target: Target) => Collection;
}

/** This signal never aborts. It is for work that goes on when its caller has gone. */
export const UNCANCELLED: AbortSignal = new AbortController().signal;

const DEFAULT_COMMENT = 'sextant';
/** Ending a read on the server aborts its transaction, so one that is no longer wanted gets this long to finish. */
const TRANSACTION_GRACE_MS = 1000;
/** The shared tiers of Atlas allow no operation longer than this. */
const SHARED_TIER_LIMIT_MS = 300_000;

/** The server allows no transaction on its own collections. */
export function isTransactional({ database, collection }: Target): boolean {
  return !isSystemDatabase(database) && !collection.startsWith('system.');
}

function wasCutOff(error: unknown): boolean {
  if (error instanceof SextantError) return error.name === 'Cancelled' || error.name === 'DeadlineExceeded';
  if (error instanceof MongoWriteConcernError) return describeError(error).transient === true;
  if (!(error instanceof MongoServerError)) return true;
  return (
    error.codeName === 'MaxTimeMSExpired' ||
    /^(Interrupted|PrimarySteppedDown|ShutdownInProgress)/.test(error.codeName ?? '')
  );
}

function deadlinePassed(deadlineMs: number, { phase, address }: OperationProgress): SextantError {
  const [doing, hint] = {
    selection: ['while no suitable server was available', 'Open Cluster to see the state of each member.'],
    checkout: [
      `while waiting for a connection to ${address}`,
      'The pool is full, or connecting is slow. Open Cluster to see which.',
    ],
    execution: [
      `while ${address} was working on it`,
      'Narrow the query, add an index, or raise the deadline under Options.',
    ],
  }[phase];
  return new SextantError('DeadlineExceeded', `The deadline of ${formatDuration(deadlineMs)} passed ${doing}.`, {
    hint,
    phase,
    transient: phase === 'selection',
  });
}

/**
 * An operation is the one way to send anything to a server. Outside a transaction it has its own session, so that it
 * can be ended on the server. It may `run` several times, as a cursor does for each page.
 */
export class Operation {
  readonly #controller: AbortController = new AbortController();
  readonly #access: Access;
  readonly #transaction: SharedSession | undefined;
  #session: ClientSession | undefined;
  #progress: OperationProgress = { phase: 'selection' };
  #running: boolean = false;
  #killed: Promise<unknown> | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly settings: OperationSettings = {},
  ) {
    const { target, writes, joinsTransaction, session } = settings;
    if (writes) checkWritable(driver.policy(), writes.consent);
    this.#access = effectiveAccess(layersOf(driver.policy(), target ?? {}));
    this.#transaction =
      joinsTransaction && driver.transaction?.joinable && target && isTransactional(target)
        ? driver.transaction
        : undefined;
    this.#session = session;
  }

  /** Returns the address of the server that the last run went to. */
  get member(): string | undefined {
    return this.#progress.address;
  }

  async run<T>(signal: AbortSignal, work: (scope: Scope) => Promise<T>): Promise<T> {
    if (!this.#transaction) {
      this.#session ??= this.#startSession();
      return this.#run(this.#session, signal, work);
    }
    const result = await this.#transaction.turn(async (session) => {
      // These errors are returned and not thrown, because the transaction would take a thrown error for one that has
      // aborted it.
      if (signal.aborted) return cancelled();
      this.#session ??= session;
      if (this.#session !== session)
        return new SextantError('CursorClosed', 'The transaction was begun again, which closed the cursor.');
      return { value: await this.#run(session, signal, work) };
    });
    if (result instanceof Error) throw result;
    return result.value;
  }

  /** This never rejects. `release` frees what the work left on the server, while the session still exists. */
  async close(release?: () => Promise<void>): Promise<void> {
    const free = async (): Promise<void> => release?.().catch(() => undefined);
    if (this.#running) this.#cancel();
    // An ended session goes back to the driver's pool, where a late kill would hit its next user.
    await this.#killed;
    // The cursors of a transaction end with it.
    if (this.#transaction)
      return this.#transaction.turn(async (now) => (now === this.#session ? free() : undefined)).catch(() => undefined);
    await free();
    if (!this.settings.session) await this.#session?.endSession().catch(() => undefined);
  }

  #startSession(): ClientSession {
    const causal = this.#access.causal === true && !this.settings.fromPrimary;
    // The driver notes the time of a reply only on a causal session, and later reads may need that of a write.
    const session = this.driver.client.startSession({
      causalConsistency: causal || this.settings.writes !== undefined,
    });
    if (causal) this.driver.clock.advance(session);
    return session;
  }

  /** One timer covers server selection, checkout and execution: the driver's `timeoutMS` does nothing. */
  async #run<T>(session: ClientSession, signal: AbortSignal, work: (scope: Scope) => Promise<T>): Promise<T> {
    const stopped = this.#controller.signal;
    if (signal.aborted || stopped.aborted) throw cancelled();
    const deadlineMs = this.settings.deadlineMs ?? this.driver.deadlineMs;
    const progress: OperationProgress = { phase: 'selection', address: this.member };
    this.#progress = progress;
    const finished = new AbortController();
    const timer = setTimeout(() => this.#stop(deadlinePassed(deadlineMs, progress)), deadlineMs);
    signal.addEventListener('abort', () => this.#cancel(), { signal: finished.signal });
    // What is cut off in a transaction is known not to have happened.
    const atRisk = this.settings.writes && !session.inTransaction();
    const attempt = (): Promise<T> =>
      work(this.#scope(session, deadlineMs)).catch((error: unknown) => {
        // Only work whose first command was refused has done nothing yet, and is safe to run again.
        if (!this.#learnsTimeLimit(error, deadlineMs) || progress.commands !== 1) throw error;
        return work(this.#scope(session, deadlineMs));
      });
    this.#running = true;
    try {
      return await new Promise<T>((resolve, reject) => {
        stopped.addEventListener('abort', () => reject(stopped.reason as Error), { signal: finished.signal });
        this.driver.tracker.track(progress, attempt).then(resolve, reject);
      });
    } catch (error) {
      explainFailure(error, this.driver, this.#concerns(session).readPreference);
      const expiredOnServer = error instanceof MongoServerError && error.codeName === 'MaxTimeMSExpired';
      const cause = expiredOnServer ? deadlinePassed(this.#serverTimeMs(deadlineMs), progress) : error;
      rewordIfTooOld(cause, this.driver.capabilities);
      if (
        cause instanceof MongoServerSelectionError ||
        (cause instanceof SextantError && cause.data.phase === 'selection')
      ) {
        const { mode, tags = [], maxStalenessSeconds } = this.#concerns(session).readPreference;
        this.driver.tracker.selectionFailed(cause.message, describeRead({ mode, tags, maxStalenessSeconds }));
      }
      // The session goes on to other work, which a late kill would hit.
      if (this.#transaction ?? this.settings.session) await this.#killed;
      throw atRisk && progress.phase === 'execution' && wasCutOff(error) ? outcomeUnknown(cause) : cause;
    } finally {
      this.#running = false;
      this.driver.clock.observe(session);
      clearTimeout(timer);
      finished.abort();
    }
  }

  #serverTimeMs(deadlineMs: number): number {
    return Math.min(deadlineMs, this.driver.serverTimeLimitMs ?? Infinity);
  }

  /** Returns true, and keeps to the limit from then on, if the server has refused the time that it was given. */
  #learnsTimeLimit(error: unknown, deadlineMs: number): boolean {
    const tooLong = deadlineMs > SHARED_TIER_LIMIT_MS;
    if (!tooLong || !refusesTimeLimit(error)) return false;
    this.driver.serverTimeLimitMs = SHARED_TIER_LIMIT_MS;
    return true;
  }

  /** A transaction has its own concerns, and reads from the primary. */
  #concerns(session: ClientSession): Pick<DriverOptions, 'readPreference' | 'readConcern' | 'writeConcern'> {
    const { writes, fromPrimary, target } = this.settings;
    const { driver } = this;
    const access = this.#access;
    if (session.inTransaction()) return { readPreference: ReadPreference.primary };
    if (writes)
      return {
        readPreference: ReadPreference.primary,
        readConcern: 'local',
        writeConcern: writeConcernOf(driver, access),
      };
    if (fromPrimary) return { readPreference: ReadPreference.primary, readConcern: 'local' };
    return { readPreference: readPreferenceOf(driver, access), readConcern: target && access.readConcern };
  }

  #scope(session: ClientSession, deadlineMs: number): WriteScope {
    const { client } = this.driver;
    return {
      options: {
        session,
        signal: this.#controller.signal,
        maxTimeMS: this.#serverTimeMs(deadlineMs),
        comment: this.settings.comment ?? DEFAULT_COMMENT,
        ...this.#concerns(session),
      },
      db: (name) => client.db(name),
      collection: ({ database, collection }) => client.db(database).collection(collection),
    };
  }

  #cancel(): void {
    if (this.#session?.inTransaction())
      setTimeout(() => this.#running && this.#stop(cancelled()), TRANSACTION_GRACE_MS);
    else this.#stop(cancelled());
  }

  /** Aborting closes the socket, which ends a read on whichever member has it; `killSessions` ends the rest. */
  #stop(reason: SextantError): void {
    const session = this.#session;
    if (this.#controller.signal.aborted || !session) return;
    const { client, tracker } = this.driver;
    const reachedServer = this.#progress.phase === 'execution';
    const { readPreference } = this.#concerns(session);
    tracker.abandon(this.#progress, reason.name === 'DeadlineExceeded');
    this.#controller.abort(reason);
    if (!reachedServer || this.settings.asApplication) return;
    this.#killed = client
      .db('admin')
      .command({ killSessions: [session.id] }, { readPreference, signal: AbortSignal.timeout(limits.connectMs) })
      .catch(() => undefined);
  }
}

export async function operate<T>(
  driver: Driver,
  { signal, ...settings }: OperationSettings & { signal: AbortSignal },
  work: (scope: Scope) => Promise<T>,
): Promise<T> {
  const operation = new Operation(driver, settings);
  try {
    return await operation.run(signal, work);
  } finally {
    void operation.close();
  }
}
