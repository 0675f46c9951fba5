// A collection's definition is everything about it but its documents. This file reads one, and creates a collection
// from one.
import { valueOf } from '../../shared/bson/decode';
import { sameValue } from '../../shared/bson/encode';
import type { BsonNode } from '../../shared/bson/node';
import {
  documentOf,
  documentOrEmpty,
  fieldOf,
  single,
  stringOf,
  textOf,
  type BsonDocument,
  type BsonField,
} from '../../shared/bson/value';
import { isSecondaryIndex } from '../../shared/indexes/analysis';
import type { DatabaseTarget, Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { ifAllowed } from '../core/errors/refusals';
import type { Job } from '../core/jobs/job';
import { listCollections } from '../core/metadata/list-names';
import { shardKeyOf } from '../core/metadata/shard-key';
import { listCollectionSpecs, listIndexSpecs } from '../core/metadata/specs';
import { driverCommand } from '../core/operations/driver-values';
import { operate } from '../core/operations/operation';
import type { WriteTarget } from '../core/operations/write-permit';
import { createIndexes } from '../indexes/build';

export interface CollectionDefinition {
  name: string;
  type: string;
  options: BsonDocument;
  indexes: BsonDocument[];
  /** The fields of the shard key. There are none if the collection is not sharded, or if the account may not know. */
  shardKey: string[];
}

/** A collection as the database lists it. */
export interface CollectionListing {
  name: string;
  type: string;
  /** This is undefined where the account may list only names. */
  options?: BsonDocument;
  /** The UUID in hexadecimal. Views and time series have none. */
  uuid?: string;
}

function entryOf(spec: BsonNode): CollectionListing {
  const entry = documentOrEmpty(valueOf(spec));
  const options = fieldOf(entry, 'options');
  const uuid = spec.at(['info', 'uuid']);
  return {
    name: textOf(fieldOf(entry, 'name')) ?? '',
    type: textOf(fieldOf(entry, 'type')) ?? 'collection',
    options: options && documentOrEmpty(options),
    uuid: uuid && Buffer.from(uuid.raw).toString('hex'),
  };
}

/** Lists all the collections of a database, or only the one named. */
export async function readListings(
  driver: Driver,
  database: DatabaseTarget,
  signal: AbortSignal,
  only?: string,
): Promise<CollectionListing[]> {
  const specs = await ifAllowed(operate(driver, { signal }, (scope) => listCollectionSpecs(scope, database, only)));
  if (specs) return specs.map(entryOf);
  const listed = await listCollections(driver, database.database, signal);
  return listed
    .filter(({ name }) => only === undefined || name === only)
    .map(({ name, kind }) => ({ name, type: kind }));
}

/** What the account may not read is left out, and the job says so. */
export async function readDefinition(
  job: Job,
  driver: Driver,
  target: Target,
  entry: CollectionListing,
): Promise<CollectionDefinition> {
  const { signal } = job;
  const { name, options = documentOf([]) } = entry;
  if (entry.type === 'view') return { name, type: 'view', options, indexes: [], shardKey: [] };
  const indexes = await ifAllowed(operate(driver, { signal }, (scope) => listIndexSpecs(scope, target)));
  if (!entry.options)
    job.note(
      'This account may not read the options of collections, so validators, collations, caps and the settings of time series are left out.',
    );
  if (!indexes) job.note(`This account may not list the indexes of ${name}, so they are left out.`);
  return {
    name,
    type: entry.options ? entry.type : 'collection',
    options,
    indexes: (indexes ?? []).map((index) => documentOrEmpty(valueOf(index))),
    shardKey: (await shardKeyOf(driver, target, signal)) ?? [],
  };
}

/** Where the shard key is not `_id` alone, two shards may each hold a document with one `_id`. */
export function noteSharding(job: Job, { name, shardKey }: CollectionDefinition): void {
  if (shardKey.length === 0) return;
  const clashes = shardKey.some((path) => path !== '_id')
    ? ' Of documents that share an _id it keeps the first, and rejects the others.'
    : '';
  job.note(`${name} is sharded on ${shardKey.join(', ')}, but a collection that is made from it is not.${clashes}`);
}

/** These options change nothing, and some servers refuse them. */
function isRedundant([name, value]: BsonField): boolean {
  if (name === 'changeStreamPreAndPostImages')
    return sameValue(value, single('enabled', { type: 'bool', value: false }));
  return name === 'autoIndexId';
}

/** A server accepts only its own version of the collation library, and fills that in when none is named. */
function withoutCollationVersion([name, value]: BsonField): BsonField {
  if (name !== 'collation' || value.type !== 'object') return [name, value];
  return [name, documentOf(value.fields.filter(([setting]) => setting !== 'version'))];
}

export async function createLike(
  job: Job,
  { target, permit }: WriteTarget,
  { options }: CollectionDefinition,
): Promise<void> {
  const command = documentOf([
    ['create', stringOf(target.collection)],
    ...options.fields.filter((option) => !isRedundant(option)).map(withoutCollationVersion),
  ]);
  await permit.send(target.database, driverCommand(command), { signal: job.signal, target });
}

/** Call this after the documents are in, which is faster than keeping indexes up to date while they arrive. */
export async function createIndexesLike(
  job: Job,
  context: WriteTarget,
  { options, indexes }: CollectionDefinition,
): Promise<void> {
  const collated = fieldOf(options, 'collation') !== undefined;
  const wanted = indexes.filter(isSecondaryIndex).map((index) =>
    documentOf([
      ...index.fields.filter(([name]) => name !== 'ns').map(withoutCollationVersion),
      // An index that names no collation would now take the collection's.
      ...(collated && !fieldOf(index, 'collation')
        ? single('collation', single('locale', stringOf('simple'))).fields
        : []),
    ]),
  );
  if (wanted.length === 0) return;
  job.update({ step: `Building the indexes of ${context.target.collection}` });
  await createIndexes(job, context, wanted, { mayDrop: true });
}
