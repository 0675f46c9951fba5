// This file reads where a collection is kept, from the best source that the account may use.
import { BSON, type Document, type UUID } from 'mongodb';
import { valueAt } from '../../../shared/bson/decode';
import { BsonNode } from '../../../shared/bson/node';
import { documentOrEmpty, textOf } from '../../../shared/bson/value';
import { isAtLeast, isCompatibleServer, type ServerFacts } from '../../../shared/capabilities/capabilities';
import { limits } from '../../../shared/limits';
import { BUCKETS_PREFIX, namespaceOf, type Target } from '../../../shared/query/target';
import { compareNames, type Placement, type ShardKey } from '../../../shared/sharding/placement';
import type { Driver } from '../client/driver';
import { ifAvailable, undefinedIfRefused } from '../errors/refusals';
import { operate, type Scope } from '../operations/operation';
import { RAW_BATCHES, readOnce } from '../operations/raw-batches';
import { capabilitiesOf } from './capabilities';
import { listCollection } from './collection-uuid';

// A bucket holds a time series' meta field, and its earliest time, under these names.
const META_FIELD = 'meta';
const TIME_PREFIX = 'control.min.';

/** A collection's entry in `config.collections`. */
export interface ConfigEntry {
  /** For a time series, this may be the namespace of its buckets. */
  namespace: string;
  /** This is absent for an unsharded collection, which is listed once it has been moved to another shard. */
  key?: ShardKey;
  /** This filter finds the collection's chunks in `config.chunks`. */
  chunkFilter: Document;
  /** The balancer has been told to leave the collection where it is. */
  pinned: boolean;
}

function namespacesOf(target: Target): string[] {
  return [namespaceOf(target), namespaceOf({ ...target, collection: BUCKETS_PREFIX + target.collection })];
}

/** A time series is sharded by the fields of its buckets, which are given here by the names that the user chose. */
function readKey(key: BsonNode, timeSeries: BsonNode | undefined): ShardKey {
  const metaField = textOf(valueAt(timeSeries, 'metaField')) ?? META_FIELD;
  const ownName = (field: string): string => {
    if (!timeSeries) return field;
    if (field.startsWith(TIME_PREFIX)) return field.slice(TIME_PREFIX.length);
    return metaField + field.slice(META_FIELD.length);
  };
  return documentOrEmpty(valueAt(key)).fields.map(([field, kind]) => ({
    field: ownName(field),
    hashed: textOf(kind) === 'hashed',
  }));
}

function isTrue(document: BsonNode, ...path: string[]): boolean {
  const value = valueAt(document, ...path);
  return value?.type === 'bool' && value.value;
}

/** The entry is read as bytes, because a plain object would reorder key fields that look like numbers. */
export async function readConfigEntry({ db, options }: Scope, target: Target): Promise<ConfigEntry | undefined> {
  // MongoDB 4.4 keeps the entry of a collection that has been dropped.
  const filter: Document = { _id: { $in: namespacesOf(target) }, dropped: { $ne: true } };
  const cursor = db('config')
    .collection('collections')
    .find(filter, { ...options, ...RAW_BATCHES });
  const [entry] = BsonNode.sequence(await readOnce(cursor));
  const key = entry?.field('key');
  if (!entry || !key) return undefined;
  const { _id, uuid, timestamp } = BSON.deserialize(entry.raw) as { _id: string; uuid?: UUID; timestamp?: unknown };
  return {
    namespace: _id,
    key: isTrue(entry, 'unsplittable') ? undefined : readKey(key, entry.field('timeseriesFields')),
    // Chunks have named their collection by UUID since 5.0, which also gave each entry a timestamp.
    chunkFilter: timestamp === undefined ? { ns: _id } : { uuid },
    pinned: isTrue(entry, 'noBalance'),
  };
}

async function fromConfig(scope: Scope, target: Target): Promise<Placement> {
  const config = scope.db('config');
  const entry = await readConfigEntry(scope, target);
  if (entry) {
    const shards = (await config.collection('chunks').distinct('shard', entry.chunkFilter, scope.options)) as string[];
    return { sharded: entry.key !== undefined, key: entry.key, shards };
  }
  const databases = config.collection<{ _id: string; primary: string }>('databases');
  const database = await databases.findOne({ _id: target.database }, scope.options);
  // The server's own databases have no entry, and live on the config servers.
  return { sharded: false, shards: [database?.primary ?? 'config'] };
}

/** A recent server tells any account about the collections that it may list. */
async function fromCatalog({ db, options }: Scope, target: Target): Promise<Placement | undefined> {
  const pipeline = [
    { $listClusterCatalog: { shards: true } },
    { $match: { ns: { $in: namespacesOf(target) } } },
    // A time series has two entries, and only that of its buckets says that it is sharded.
    { $sort: { sharded: -1, type: 1 } },
  ];
  const cursor = db(target.database).aggregate(pipeline, { ...options, ...RAW_BATCHES });
  const [entry] = BsonNode.sequence(await readOnce(cursor));
  if (!entry) return undefined;
  const { sharded, shards } = BSON.deserialize(entry.raw) as { sharded: boolean; shards: string[] };
  const key = sharded ? entry.field('shardKey') : undefined;
  return { sharded, key: key && readKey(key, entry.at(['options', 'timeseries'])), shards };
}

/** Any version tells a reader whether the collection is sharded, and over which shards, but not by what key. */
async function fromStats({ db, options }: Scope, target: Target): Promise<Placement | undefined> {
  const stats = await db(target.database).command({ collStats: target.collection }, options);
  const { sharded, primary, shards = {} } = stats as { sharded?: boolean; primary?: string; shards?: object };
  const names = Object.keys(shards);
  if (names.length === 0 && primary !== undefined) names.push(primary);
  return sharded === undefined || names.length === 0 ? undefined : { sharded, shards: names };
}

/** This is for an account that may not read the `config` database. */
export async function readPlacementWithoutConfig(
  scope: Scope,
  server: ServerFacts,
  target: Target,
): Promise<Placement | undefined> {
  const listed = isAtLeast(server.version, '8.0.10') ? await ifAvailable(fromCatalog(scope, target)) : undefined;
  return (
    listed ??
    ifAvailable(undefinedIfRefused(['NamespaceNotFound', 'CommandNotSupportedOnView'], fromStats(scope, target)))
  );
}

async function readPlacement(scope: Scope, server: ServerFacts, target: Target): Promise<Placement | undefined> {
  const listed = await listCollection(scope, target);
  if (listed === 'missing' || (listed !== 'hidden' && listed.type === 'view')) return undefined;
  const placement =
    (await ifAvailable(fromConfig(scope, target))) ?? (await readPlacementWithoutConfig(scope, server, target));
  return placement && { ...placement, shards: placement.shards.sort(compareNames) };
}

/**
 * Returns undefined for a view, for a collection that does not exist, and where the account may not know. It sends
 * nothing unless the deployment is a sharded MongoDB.
 */
export async function placementOf(driver: Driver, target: Target, signal: AbortSignal): Promise<Placement | undefined> {
  const { server } = await capabilitiesOf(driver);
  if (server.topology !== 'sharded' || isCompatibleServer(server)) return undefined;
  // Pages that only mention the shard key should not wait long for config servers that are down.
  return operate(driver, { signal, fromPrimary: true, deadlineMs: limits.countDeadlineMs }, (scope) =>
    readPlacement(scope, server, target),
  );
}
