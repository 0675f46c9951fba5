import { BSON, MongoServerError, type ChangeStream, type Document } from 'mongodb';
import { concatBytes } from '../../shared/bson/bytes';
import { decodeDocument } from '../../shared/bson/decode';
import { arrayOf, single, stringOf, subdocument, type BsonDocument } from '../../shared/bson/value';
import { isAtLeast, type Capabilities } from '../../shared/capabilities/capabilities';
import type { EventBatch, WatchRequest } from '../../shared/contract/change-streams';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import type { Driver } from '../core/client/driver';
import { plainRefusal } from '../core/errors/plain-refusal';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { LIVE_COMMENTS } from '../core/operations/live-comments';
import { waitWithin } from '../core/operations/long-waits';
import { Operation, type Scope } from '../core/operations/operation';
import { driverPipeline } from '../core/reads/aggregate';
import { EVENT_WAIT_MS, type EventSource } from './watcher';

/**
 * The driver must read each event's token, so it cannot give whole events as bytes. It can give an array's elements as
 * bytes, so each event is wrapped in one.
 */
const AS_BYTES = {
  stage: { $project: { asBytes: ['$$ROOT'] } },
  options: { fieldsAsRaw: { asBytes: true }, enableUtf8Validation: false },
};

const explanations: Readonly<Record<string, readonly [message: string, hint: string]>> = {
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

function withExplanation(error: unknown): unknown {
  const known = error instanceof MongoServerError && explanations[error.codeName ?? ''];
  return known
    ? new SextantError('CannotWatch', known[0], { hint: known[1], code: error.code, codeName: error.codeName })
    : error;
}

/** Before MongoDB 6.0, a stream whose filter hides its invalidation gives no token that goes on after it. */
function passingInvalidation(stage: BsonDocument): BsonDocument {
  const filter = subdocument(stage, '$match');
  if (!filter || stage.fields.length > 1) return stage;
  return single('$match', single('$or', arrayOf([filter, single('operationType', stringOf('invalidate'))])));
}

interface OpenStream {
  operation: Operation;
  driver: Driver;
  stream?: ChangeStream<Document, Document>;
  /** The server has given a token from which the stream can resume. */
  opened?: boolean;
}

/**
 * A change stream's token advances only with the events that it has returned, so after any failure it resumes with
 * nothing lost or repeated.
 */
export class ResumableChangeStream implements EventSource {
  #current: OpenStream | undefined;
  #token: unknown;

  constructor(private readonly watch: WatchRequest) {
    this.#token = watch.token && BSON.deserialize(watch.token);
  }

  get quiet(): EventBatch | undefined {
    return this.#current?.opened ? { events: new Uint8Array(), token: this.#tokenBytes() } : undefined;
  }

  async next(driver: Driver, signal: AbortSignal): Promise<EventBatch> {
    if (this.#current?.driver !== driver) await this.close();
    const waitMs = waitWithin(driver, EVENT_WAIT_MS);
    this.#current ??= {
      driver,
      operation: new Operation(driver, { comment: LIVE_COMMENTS.changes, deadlineMs: waitMs + driver.deadlineMs }),
    };
    const current = this.#current;
    try {
      const capabilities = await capabilitiesOf(driver);
      const { lacking } = capabilities;
      if (lacking.changeStreams) throw new SextantError('NotSupported', lacking.changeStreams);
      const { token, ...batch } = await current.operation.run(signal, async (scope) => {
        current.stream ??= this.#open(current, scope, waitMs, capabilities);
        const stream = current.stream;
        const events: Uint8Array[] = [];
        let size = 0;
        do {
          const [event] = ((await stream.tryNext())?.asBytes ?? []) as Uint8Array[];
          if (event) events.push(event);
          size += event?.length ?? 0;
        } while (stream.bufferedCount() > 0 && size < limits.pageBytes);
        return { events: concatBytes(events), token: stream.resumeToken, invalidated: stream.closed };
      });
      this.#token = token ?? this.#token;
      return { ...batch, token: this.#tokenBytes() };
    } catch (error) {
      await this.close();
      throw plainRefusal(withExplanation(error), 'offer this change stream');
    }
  }

  async close(): Promise<void> {
    const current = this.#current;
    this.#current = undefined;
    await current?.operation.close(async () => current.stream?.close());
  }

  #tokenBytes(): Uint8Array | undefined {
    return this.#token ? new Uint8Array(BSON.serialize(this.#token)) : undefined;
  }

  #open(
    current: OpenStream,
    { db, options }: Scope,
    waitMs: number,
    { server, lacking }: Capabilities,
  ): ChangeStream<Document, Document> {
    const { client } = current.driver;
    const {
      scope: { database, collection },
      stages,
      lookUp,
    } = this.watch;
    const watched =
      database === undefined ? client : collection === undefined ? db(database) : db(database).collection(collection);
    const { session, comment, readPreference } = options;
    const typed = stages.map((bytes) => decodeDocument(bytes, 'keep'));
    const pipeline = isAtLeast(server.version, '6.0') ? typed : typed.map(passingInvalidation);
    const stream = watched.watch<Document, Document>([...driverPipeline(pipeline), AS_BYTES.stage], {
      ...{ session, comment, readPreference },
      ...AS_BYTES.options,
      maxAwaitTimeMS: waitMs,
      batchSize: limits.inspectorRows,
      // Unlike `resumeAfter`, this also goes on after an invalidation.
      ...(this.#token !== undefined && { startAfter: this.#token }),
      ...(lookUp && { fullDocument: 'updateLookup' }),
      ...(!lacking.changeStreamImages && { fullDocumentBeforeChange: 'whenAvailable' }),
    });
    // The first read may wait for minutes, and a pause meanwhile must be able to go on from where the stream began.
    stream.once('resumeTokenChanged', (token) => {
      this.#token ??= token;
      current.opened = true;
    });
    return stream;
  }
}
