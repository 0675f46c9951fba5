import type { WritePermit } from '../operations/write-permit';
import { MongoServerError, MongoWriteConcernError, type ClientSession, type Document, type FindOptions } from 'mongodb';
import { BsonNode } from '../../../shared/bson/node';
import { arrayOf, single, type BsonDocument } from '../../../shared/bson/value';
import { DocumentMap } from '../../../shared/editing/document-map';
import { idLabel } from '../../../shared/editing/identity';
import { byIdentity } from '../../../shared/editing/lookup';
import { outcomeUnknown, SextantError } from '../../../shared/errors';
import { effectiveAccess } from '../../../shared/policy/access';
import { layersOf } from '../../../shared/policy/policy';
import { namespaceOf, type Target } from '../../../shared/query/target';
import type { Driver } from '../client/driver';
import { learnFromRefusal } from '../metadata/capabilities';
import { readCollectionUuid } from '../metadata/collection-uuid';
import { driverDocument } from '../operations/driver-values';
import { operate, UNCANCELLED, type OperationSettings, type Scope, type WriteScope } from '../operations/operation';
import { RAW_BATCHES } from '../operations/raw-batches';
import { isOutcomeUnknown, isTransientInTransaction, mayBeTemporary, retrying } from '../operations/retry';
import { writeFields, type WriteReply } from '../operations/write-command';
import { readCollectionFacts, type CollectionFacts } from './collection-facts';
import { abortTransaction, commitTransaction, startTransaction, writeConcernWarning } from './commit';

export interface WriteCommand {
  name: 'insert' | 'update' | 'delete';
  statements: BsonDocument[];
  /** A top-level Timestamp(0, 0) is stored as it is. The server would put the time in its place. */
  keepsEmptyTimestamps?: boolean;
  deadlineMs?: number;
  signal?: AbortSignal;
}

export interface AnsweredReply extends WriteReply {
  /** An earlier sending was not answered, so the counts may be short. */
  resent: boolean;
}

/** This error is thrown for the statement that a write command refused. */
export class StatementError extends MongoServerError {
  declare readonly index: number;
}

const LISTS = { insert: 'documents', update: 'updates', delete: 'deletes' } as const;
const READ_BATCH = 5_000;

/** A context is a collection as one write sees it: on the primary, and in that write's transaction if it has one. */
export class WriteContext {
  private constructor(
    readonly driver: Driver,
    readonly target: Target,
    readonly facts: CollectionFacts,
    /** A context without a permit can only read. */
    private readonly permit: WritePermit | undefined,
    /** These say what the server could not confirm of the writes so far. */
    readonly warnings: Set<string>,
    readonly session?: ClientSession,
  ) {}

  static async open(driver: Driver, target: Target, permit?: WritePermit): Promise<WriteContext> {
    return new WriteContext(driver, target, await readCollectionFacts(driver, target), permit, new Set());
  }

  get inTransaction(): boolean {
    return this.session?.inTransaction() ?? false;
  }

  within(session: ClientSession): WriteContext {
    return new WriteContext(this.driver, this.target, this.facts, this.permit, this.warnings, session);
  }

  run<T>(work: (scope: Scope) => Promise<T>, settings: OperationSettings & { signal?: AbortSignal } = {}): Promise<T> {
    const { driver, target, session } = this;
    return operate(driver, { signal: UNCANCELLED, target, session, fromPrimary: true, ...settings }, work);
  }

  async find(
    filter: BsonDocument,
    more: FindOptions = {},
    settings?: Parameters<WriteContext['run']>[1],
  ): Promise<BsonNode[]> {
    const found = await this.run(
      ({ collection, options }) =>
        collection(this.target)
          .find<Uint8Array>(driverDocument(filter), { ...options, ...RAW_BATCHES, batchSize: READ_BATCH, ...more })
          .toArray(),
      settings,
    );
    return found.map((bytes) => BsonNode.document(bytes));
  }

  /** Reads what is now stored under the ids and shard keys of these documents. */
  async stored(documents: readonly BsonNode[]): Promise<DocumentMap> {
    const { identity, shardKeyHidden } = this.facts;
    const found = documents.length === 0 ? [] : await this.find(byIdentity(documents, identity));
    const stored = new DocumentMap(identity, found);
    const twin = shardKeyHidden && found.find((document) => stored.get(document) !== document);
    if (twin)
      throw new SextantError(
        'AmbiguousDocument',
        `Several documents have the _id ${idLabel(twin)}, and this account may not read the shard key that tells them apart.`,
        { hint: 'Ask for the find privilege on config.collections.' },
      );
    return stored;
  }

  /** Reads the UUID of whatever has the collection's name now. A transaction may not ask, so this is outside any. */
  uuidNow(): Promise<string | undefined> {
    return this.run((scope) => readCollectionUuid(scope, this.target), { session: undefined });
  }

  /** Long work calls this between batches, so that it never goes on in another collection or makes the old one again. */
  async checkSameCollection(): Promise<void> {
    const { uuid } = this.facts.identity;
    if (uuid !== undefined && uuid !== (await this.uuidNow()))
      throw new SextantError('CollectionChanged', `${namespaceOf(this.target)} has been renamed or dropped meanwhile.`);
  }

  checkDeletable(): void {
    const { capped, lacking } = this.facts;
    if (capped && lacking.cappedDeletes) throw new SextantError('NotSupported', lacking.cappedDeletes);
  }

  /**
   * Call this for an error that comes after something has been sent. Outside a transaction that write may stand, so the
   * outcome is unknown.
   */
  rethrowAfterWriting(error: unknown): never {
    throw this.inTransaction || isOutcomeUnknown(error) ? error : outcomeUnknown(error);
  }

  /** Sends the command once. In a transaction a refused statement is thrown, because it has aborted the transaction. */
  async send(command: WriteCommand): Promise<WriteReply> {
    if (command.name === 'delete') this.checkDeletable();
    const reply = await this.#command(command).catch((error: unknown) => {
      if (!(error instanceof MongoWriteConcernError)) throw error;
      this.warnings.add(writeConcernWarning(error));
      return error.result as WriteReply;
    });
    const { dollarNames } = this.facts.lacking;
    for (const error of reply.writeErrors ?? [])
      if (dollarNames && /\$\)? prefixed field/.test(error.errmsg)) error.errmsg = dollarNames;
    const [refused] = reply.writeErrors ?? [];
    if (refused && this.inTransaction) throw new StatementError(refused);
    return reply;
  }

  /**
   * Sends the command until it is answered. This is only for guarded statements, which a second sending cannot apply
   * twice.
   */
  async sendUntilAnswered(command: WriteCommand): Promise<AnsweredReply> {
    let unknown: unknown;
    const again = (error: unknown): boolean => {
      if (isOutcomeUnknown(error)) unknown = error;
      return !this.inTransaction && mayBeTemporary(error);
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

  /**
   * Runs the work in a transaction of its own where there can be one, and otherwise on a session that recovery can end.
   */
  async atomically<T>(work: (context: WriteContext) => Promise<T>): Promise<T> {
    const { driver, target } = this;
    if (this.session) return work(this);
    const access = { ...effectiveAccess(layersOf(driver.policy(), target)), readConcern: 'local' } as const;
    const session = driver.client.startSession();
    try {
      // The transactions of compatible servers have limits of their own, which a batch may not keep to.
      const { transactional, isCompatibleServer, lacking } = this.facts;
      if (!transactional || isCompatibleServer || lacking.transactions) return await work(this.within(session));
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
      if (!session.inTransaction() || !(await learnFromRefusal(driver, 'transactions', error))) throw error;
    } finally {
      await abortTransaction(driver, session);
      await session.endSession().catch(() => undefined);
    }
    // The server has turned out to have no transactions, so the work is done without one.
    return this.atomically(work);
  }

  #command({ name, statements, keepsEmptyTimestamps, deadlineMs, signal }: WriteCommand): Promise<WriteReply> {
    const { permit, target, session } = this;
    if (!permit) throw new Error('This context was opened for reading.');
    const list = Object.fromEntries(driverDocument(single(LISTS[name], arrayOf(statements))) as Map<string, unknown>);
    const work = ({ db, options }: WriteScope): Promise<Document> => {
      const command = {
        [name]: this.target.collection,
        ...list,
        ordered: this.inTransaction,
        bypassEmptyTsReplacement: (keepsEmptyTimestamps && !this.facts.lacking.emptyTimestamps) || undefined,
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
    return permit.run({ target, session, fromPrimary: true, deadlineMs, signal }, work) as Promise<WriteReply>;
  }
}
