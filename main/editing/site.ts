import { MongoServerError, MongoWriteConcernError, type ClientSession, type Document, type FindOptions } from 'mongodb';
import { valueOf } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { arrayOf, single, type BsonDocument } from '../../shared/bson/value';
import type { Target } from '../../shared/contract/common';
import { idKey, idOf } from '../../shared/editing/identity';
import { outcomeUnknown } from '../../shared/errors';
import { flatten } from '../../shared/policy/access';
import { layersOf } from '../../shared/policy/policy';
import { writeFields, type WriteReply } from '../operations/command';
import type { Driver } from '../operations/driver';
import { driverDocument } from '../operations/driver-values';
import { operate, UNCANCELLED, type OperationSettings, type Scope } from '../operations/operation';
import { RAW_BATCHES } from '../operations/raw';
import { isOutcomeUnknown, isTransientInTransaction, mayPass, retrying } from '../operations/retry';
import { abortTransaction, commitTransaction, startTransaction, unconfirmed } from '../transactions/commit';
import { factsOf, type Facts } from './facts';

export interface WriteCommand {
  name: 'insert' | 'update' | 'delete';
  statements: BsonDocument[];
  /** A top-level Timestamp(0, 0) is stored as it is. The server would put the time in its place. */
  keepsEmptyTimestamps?: boolean;
  deadlineMs?: number;
  signal?: AbortSignal;
}

/** Thrown for the statement that a write command refused. */
export class StatementError extends MongoServerError {
  declare readonly index: number;
}

const LISTS = { insert: 'documents', update: 'updates', delete: 'deletes' } as const;
const READ_BATCH = 5_000;

export function byIds(documents: readonly BsonNode[]): BsonDocument {
  return single('_id', single('$in', arrayOf(documents.map((document) => valueOf(idOf(document))))));
}

/** A collection as one write sees it: on the primary, and in that write's transaction if it has one. */
export class Site {
  private constructor(
    readonly driver: Driver,
    readonly target: Target,
    readonly facts: Facts,
    private readonly consent: boolean | undefined,
    /** What the server could not confirm of the writes so far. */
    readonly warnings: Set<string>,
    readonly session?: ClientSession,
  ) {}

  static async open(driver: Driver, target: Target, consent?: boolean): Promise<Site> {
    return new Site(driver, target, await factsOf(driver, target), consent, new Set());
  }

  get inTransaction(): boolean {
    return this.session?.inTransaction() ?? false;
  }

  within(session: ClientSession): Site {
    return new Site(this.driver, this.target, this.facts, this.consent, this.warnings, session);
  }

  run<T>(work: (scope: Scope) => Promise<T>, settings: OperationSettings & { signal?: AbortSignal } = {}): Promise<T> {
    const { driver, target, session } = this;
    return operate(driver, { signal: UNCANCELLED, target, session, fromPrimary: true, ...settings }, work);
  }

  async find(filter: BsonDocument, more: FindOptions = {}, settings?: Parameters<Site['run']>[1]): Promise<BsonNode[]> {
    const found = await this.run(
      ({ collection, options }) =>
        collection(this.target)
          .find<Uint8Array>(driverDocument(filter), { ...options, ...RAW_BATCHES, batchSize: READ_BATCH, ...more })
          .toArray(),
      settings,
    );
    return found.map((bytes) => BsonNode.document(bytes));
  }

  /** What is now stored under the ids of these documents, by `idKey`. */
  async stored(documents: readonly BsonNode[]): Promise<Map<string, BsonNode>> {
    const found = documents.length === 0 ? [] : await this.find(byIds(documents));
    return new Map(found.map((document) => [idKey(document), document]));
  }

  /** For what fails after something has been sent: outside a transaction, that may stand. */
  afterWriting(error: unknown): never {
    throw this.inTransaction || isOutcomeUnknown(error) ? error : outcomeUnknown(error);
  }

  /** Sends the command once. In a transaction a refused statement is thrown, because it has aborted all. */
  async send(command: WriteCommand): Promise<WriteReply> {
    const reply = await this.#command(command).catch((error: unknown) => {
      if (!(error instanceof MongoWriteConcernError)) throw error;
      this.warnings.add(unconfirmed(error));
      return error.result as WriteReply;
    });
    const [refused] = reply.writeErrors ?? [];
    if (refused && this.inTransaction) throw new StatementError(refused);
    return reply;
  }

  /** For guarded statements, which a second sending cannot apply twice. `resent` says that the counts may be short. */
  async sendUntilAnswered(command: WriteCommand): Promise<WriteReply & { resent: boolean }> {
    let unknown: unknown;
    const again = (error: unknown): boolean => {
      if (isOutcomeUnknown(error)) unknown = error;
      return !this.inTransaction && mayPass(error);
    };
    try {
      return {
        ...(await retrying(this.driver.deadlineMs, again, () => this.send(command))),
        resent: unknown !== undefined,
      };
    } catch (error) {
      throw unknown ?? error;
    }
  }

  /** In a transaction of its own where there can be one, and otherwise on a session that can be ended from outside. */
  async atomically<T>(work: (site: Site) => Promise<T>): Promise<T> {
    const { driver, target } = this;
    if (this.session) return work(this);
    const access = { ...flatten(layersOf(driver.policy(), target)), readConcern: 'local' } as const;
    const session = driver.client.startSession();
    try {
      if (!this.facts.transactional) return await work(this.within(session));
      return await retrying(driver.deadlineMs, isTransientInTransaction, async () => {
        await abortTransaction(driver, session);
        startTransaction(driver, session, access);
        const result = await work(this.within(session));
        const warning = await commitTransaction(driver, session);
        if (warning) this.warnings.add(warning);
        return result;
      });
    } catch (error) {
      // Looking the outcome up ends this session on the server, so the driver must not lend it out again.
      if (isOutcomeUnknown(error)) session.serverSession.isDirty = true;
      throw error;
    } finally {
      await abortTransaction(driver, session);
      await session.endSession().catch(() => undefined);
    }
  }

  #command({
    name,
    statements,
    keepsEmptyTimestamps,
    deadlineMs,
    signal = UNCANCELLED,
  }: WriteCommand): Promise<WriteReply> {
    const list = Object.fromEntries(driverDocument(single(LISTS[name], arrayOf(statements))) as Map<string, unknown>);
    const work = ({ db, options }: Scope): Promise<Document> => {
      const command = {
        [name]: this.target.collection,
        ...list,
        ordered: this.inTransaction,
        bypassEmptyTsReplacement: keepsEmptyTimestamps || undefined,
        ...writeFields(options),
        maxTimeMS: options.maxTimeMS,
      };
      return db(this.target.database).command(command, {
        ...options,
        ignoreUndefined: true,
        enableUtf8Validation: false,
        bsonRegExp: true,
      });
    };
    return this.run(work, { writes: { consent: this.consent }, deadlineMs, signal }) as Promise<WriteReply>;
  }
}
