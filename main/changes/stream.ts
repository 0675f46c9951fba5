import { BSON, MongoServerError, type ChangeStream, type Document } from 'mongodb';
import { concatBytes } from '../../shared/bson/bytes';
import { decodeDocument } from '../../shared/bson/decode';
import type { ChangeBatch, Watch } from '../../shared/contract/changes';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { NO_TRANSACTIONS } from '../../shared/policy/policy';
import type { Driver } from '../operations/driver';
import { Operation, type Scope } from '../operations/operation';
import { driverPipeline } from '../pipeline/aggregate';

/** The driver must read each event's token, so it cannot give events as bytes. It can give an array's elements so. */
const AS_BYTES = {
  stage: { $project: { asBytes: ['$$ROOT'] } },
  options: { fieldsAsRaw: { asBytes: true }, enableUtf8Validation: false },
};
const AWAIT_MS = 1000;
const WIRE_VERSION_6_0 = 17;

const NOT_REPLICATED = 40573;
const explanations: Readonly<Record<string, readonly [message: string, hint: string]>> = {
  [NOT_REPLICATED]: [
    'This is a standalone server, and change streams are built on a replica set’s log.',
    NO_TRANSACTIONS.hint,
  ],
  ChangeStreamHistoryLost: [
    'The resume token has expired: the oplog no longer reaches back to it.',
    'The events since then cannot be had. Start from now.',
  ],
  ChangeStreamFatalError: [
    'The stream cannot go on from this token.',
    'The token may be from another collection or pipeline, or a stage may have changed an event’s _id. Start from now.',
  ],
  CommandNotSupportedOnView: [
    'A view or a time series has no change stream.',
    'Watch the collection that a view is on.',
  ],
};

function explained(error: unknown): unknown {
  const known =
    error instanceof MongoServerError && (explanations[error.codeName ?? ''] ?? explanations[String(error.code)]);
  return known
    ? new SextantError('CannotWatch', known[0], { hint: known[1], code: error.code, codeName: error.codeName })
    : error;
}

/** Its token moves only with what it has returned, so after any failure it goes on with nothing lost or repeated. */
export class Stream {
  #reading: { operation: Operation; driver: Driver; stream?: ChangeStream<Document, Document> } | undefined;
  #token: unknown;

  constructor(private readonly watch: Watch) {
    this.#token = watch.token && BSON.deserialize(watch.token);
  }

  async next(driver: Driver, signal: AbortSignal): Promise<ChangeBatch> {
    if (this.#reading?.driver !== driver) await this.close();
    const reading = (this.#reading ??= { driver, operation: new Operation(driver, { comment: 'sextant changes' }) });
    try {
      const { token, ...batch } = await reading.operation.run(signal, async (scope) => {
        const stream = (reading.stream ??= await this.#open(driver, scope));
        const events: Uint8Array[] = [];
        let size = 0;
        do {
          const [event] = ((await stream.tryNext())?.asBytes ?? []) as Uint8Array[];
          if (event) size += events[events.push(event) - 1]?.length ?? 0;
        } while (stream.bufferedCount() > 0 && size < limits.pageBytes);
        return { events: concatBytes(events), token: stream.resumeToken, invalidated: stream.closed };
      });
      this.#token = token ?? this.#token;
      return { ...batch, token: this.#token ? new Uint8Array(BSON.serialize(this.#token)) : undefined };
    } catch (error) {
      await this.close();
      throw explained(error);
    }
  }

  async close(): Promise<void> {
    const reading = this.#reading;
    this.#reading = undefined;
    await reading?.operation.close(async () => reading.stream?.close());
  }

  async #open({ client }: Driver, { db, options }: Scope): Promise<ChangeStream<Document, Document>> {
    const {
      scope: { database, collection },
      stages,
      lookUp,
    } = this.watch;
    const { maxWireVersion } = await db('admin').command({ hello: 1 }, options);
    const watched =
      database === undefined ? client : collection === undefined ? db(database) : db(database).collection(collection);
    const { session, comment, readPreference } = options;
    return watched.watch<Document, Document>(
      [...driverPipeline(stages.map((bytes) => decodeDocument(bytes, 'keep'))), AS_BYTES.stage],
      {
        ...{ session, comment, readPreference },
        ...AS_BYTES.options,
        maxAwaitTimeMS: AWAIT_MS,
        batchSize: limits.inspectorRows,
        // Unlike `resumeAfter`, this also goes on after an invalidation.
        ...(this.#token !== undefined && { startAfter: this.#token }),
        ...(lookUp && { fullDocument: 'updateLookup' }),
        ...(maxWireVersion >= WIRE_VERSION_6_0 && { fullDocumentBeforeChange: 'whenAvailable' }),
      },
    );
  }
}
