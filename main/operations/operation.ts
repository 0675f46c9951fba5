import {
  MongoServerError,
  type ClientSession,
  type Collection,
  type Db,
  type MongoClient,
  type ReadPreference,
} from 'mongodb';
import type { Target } from '../../shared/contract/common';
import { cancelled, outcomeUnknown, SextantError } from '../../shared/errors';
import { formatDuration } from '../../shared/quantities';
import type { Progress, ProgressTracker } from './progress';

/** A connected client, with what every operation on it needs. */
export interface Driver {
  client: MongoClient;
  tracker: ProgressTracker;
  deadlineMs: number;
}

export interface OperationSettings {
  deadlineMs?: number;
  comment?: string;
  /** It changes data, so being cut off leaves its outcome unknown. */
  writes?: boolean;
}

/** Spread these into every driver call. */
export interface DriverOptions {
  session: ClientSession;
  signal: AbortSignal;
  maxTimeMS: number;
  comment: string;
  readPreference: ReadPreference;
}

export interface Scope {
  options: DriverOptions;
  db: (name: string) => Db;
  collection: (target: Target) => Collection;
}

const DEFAULT_COMMENT = 'sextant';

function deadlinePassed(deadlineMs: number, { phase, address }: Progress): SextantError {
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
    transient: phase === 'selection',
  });
}

/**
 * The one way to send anything to a server. It has its own session, so that it can be ended on the
 * server, and may `run` several times, as a cursor does for each page.
 */
export class Operation {
  readonly #session: ClientSession;
  readonly #controller: AbortController = new AbortController();
  #progress: Progress = { phase: 'selection' };
  #running: boolean = false;
  #killed: Promise<unknown> | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly settings: OperationSettings = {},
  ) {
    this.#session = driver.client.startSession({ causalConsistency: false });
  }

  /** The server that the last run went to. */
  get member(): string | undefined {
    return this.#progress.address;
  }

  /** One timer covers server selection, checkout and execution: the driver's `timeoutMS` does nothing. */
  async run<T>(signal: AbortSignal, work: (scope: Scope) => Promise<T>): Promise<T> {
    const stopped = this.#controller.signal;
    if (signal.aborted || stopped.aborted) throw cancelled();
    const deadlineMs = this.settings.deadlineMs ?? this.driver.deadlineMs;
    const progress: Progress = (this.#progress = { phase: 'selection', address: this.member });
    const finished = new AbortController();
    const timer = setTimeout(() => this.#stop(deadlinePassed(deadlineMs, progress)), deadlineMs);
    signal.addEventListener('abort', () => this.#stop(cancelled()), { signal: finished.signal });
    this.#running = true;
    try {
      return await new Promise<T>((resolve, reject) => {
        stopped.addEventListener('abort', () => reject(stopped.reason as Error), { signal: finished.signal });
        this.driver.tracker.track(progress, () => work(this.#scope(deadlineMs))).then(resolve, reject);
      });
    } catch (error) {
      const expiredOnServer = error instanceof MongoServerError && error.codeName === 'MaxTimeMSExpired';
      const cause = expiredOnServer ? deadlinePassed(deadlineMs, progress) : error;
      const cutOff = progress.phase === 'execution' && (expiredOnServer || !(error instanceof MongoServerError));
      throw this.settings.writes && cutOff ? outcomeUnknown(cause) : cause;
    } finally {
      this.#running = false;
      clearTimeout(timer);
      finished.abort();
    }
  }

  /** Never rejects. `release` frees what the work left on the server, while the session still exists. */
  async close(release?: () => Promise<void>): Promise<void> {
    if (this.#running) this.#stop(cancelled());
    // An ended session goes back to the driver's pool, where a late kill would hit its next user.
    await this.#killed;
    await release?.().catch(() => undefined);
    await this.#session.endSession().catch(() => undefined);
  }

  #scope(deadlineMs: number): Scope {
    const { client } = this.driver;
    return {
      options: {
        session: this.#session,
        signal: this.#controller.signal,
        maxTimeMS: deadlineMs,
        comment: this.settings.comment ?? DEFAULT_COMMENT,
        readPreference: client.readPreference,
      },
      db: (name) => client.db(name),
      collection: ({ database, collection }) => client.db(database).collection(collection),
    };
  }

  /** Aborting closes the socket, which ends a read on whichever member has it; `killSessions` ends the rest. */
  #stop(reason: SextantError): void {
    if (this.#controller.signal.aborted) return;
    const { client, tracker } = this.driver;
    const reachedServer = this.#progress.phase === 'execution';
    tracker.abandon(this.#progress);
    this.#controller.abort(reason);
    if (!reachedServer) return;
    this.#killed = client
      .db('admin')
      .command({ killSessions: [this.#session.id] }, { readPreference: client.readPreference })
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
