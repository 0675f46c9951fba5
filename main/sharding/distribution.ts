// This file reads how a collection is spread over the shards.
import { valueAt } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { documentOrEmpty, textOf } from '../../shared/bson/value';
import { SextantError } from '../../shared/errors';
import { namespaceOf, type Target } from '../../shared/query/target';
import { compareNames, type Distribution, type ShardShare, type ZoneRange } from '../../shared/sharding/placement';
import { printValue } from '../../shared/syntax/print';
import type { Driver } from '../core/client/driver';
import { describeError } from '../core/errors/describe-error';
import { isNotAllowed } from '../core/errors/refusals';
import { placementOf, readConfigEntry } from '../core/metadata/shard-placement';
import { storageStats, type StorageStats } from '../core/metadata/sizes';
import { operate, type Scope } from '../core/operations/operation';
import { RAW_BATCHES, readOnce } from '../core/operations/raw-batches';

const MOST_ZONE_RANGES = 100;

interface ChunkCount {
  _id: string;
  chunks: number;
  jumbo: number;
}

/** The facts that only the `config` database has. */
interface ConfigFacts {
  chunks: ChunkCount[];
  shards: { _id: string; tags?: string[] }[];
  /** This holds one range more than is shown, to tell whether the list was cut. */
  zones: ZoneRange[];
  pinned: boolean;
}

async function readZones({ db, options }: Scope, namespace: string): Promise<ZoneRange[]> {
  const cursor = db('config')
    .collection('tags')
    .find({ ns: namespace }, { ...options, ...RAW_BATCHES, batchSize: MOST_ZONE_RANGES + 1 })
    .sort({ min: 1 })
    .limit(MOST_ZONE_RANGES + 1);
  return BsonNode.sequence(await readOnce(cursor)).map((range) => ({
    zone: textOf(valueAt(range, 'tag')) ?? '',
    from: printValue(documentOrEmpty(valueAt(range, 'min'))),
    below: printValue(documentOrEmpty(valueAt(range, 'max'))),
  }));
}

async function readConfigFacts(scope: Scope, target: Target): Promise<ConfigFacts | undefined> {
  const entry = await readConfigEntry(scope, target);
  if (!entry) return undefined;
  const config = scope.db('config');
  const byShard = [
    { $match: entry.chunkFilter },
    { $group: { _id: '$shard', chunks: { $sum: 1 }, jumbo: { $sum: { $cond: ['$jumbo', 1, 0] } } } },
  ];
  return {
    chunks: await config.collection('chunks').aggregate<ChunkCount>(byShard, scope.options).toArray(),
    shards: await config.collection<ConfigFacts['shards'][number]>('shards').find({}, scope.options).toArray(),
    zones: await readZones(scope, entry.namespace),
    pinned: entry.pinned,
  };
}

function shareOf(shard: string, stats: StorageStats[] | undefined, config: ConfigFacts | undefined): ShardShare {
  const own = stats?.find((one) => one.shard === shard);
  const chunks = config?.chunks.find(({ _id }) => _id === shard);
  // The router asks only the shards that own a chunk, and the others hold none of the collection.
  const figure = (name: 'count' | 'size' | 'numOrphanDocs'): number | undefined =>
    stats?.[0]?.[name] === undefined ? undefined : Number(own?.[name] ?? 0);
  return {
    shard,
    documents: figure('count'),
    dataBytes: figure('size'),
    orphans: own && figure('numOrphanDocs'),
    chunks: config && (chunks?.chunks ?? 0),
    jumboChunks: chunks?.jumbo,
    zones: config?.shards.find(({ _id }) => _id === shard)?.tags ?? [],
  };
}

export async function distributionOf(driver: Driver, target: Target, signal: AbortSignal): Promise<Distribution> {
  const placement = await placementOf(driver, target, signal);
  if (!placement)
    throw new SextantError('NoPlacement', `The cluster does not say where ${namespaceOf(target)} is kept.`, {
      hint: 'A view, or a collection that does not exist, is on no shard. Otherwise, this account may not ask.',
    });
  const read = <T>(work: (scope: Scope, target: Target) => Promise<T>): Promise<T> =>
    operate(driver, { signal, fromPrimary: true }, (scope) => work(scope, target));
  const notes: string[] = [];

  const [stats, config] = await Promise.all([
    read(storageStats).catch((error: unknown) => {
      notes.push(`No counts or sizes: ${describeError(error).message}`);
      return undefined;
    }),
    (placement.sharded ? read(readConfigFacts) : Promise.resolve(undefined)).catch((error: unknown) => {
      const missing = placement.key ? 'Chunks and zones' : 'The shard key, chunks and zones';
      const why = isNotAllowed(error) ? 'This account may not read the config database.' : describeError(error).message;
      notes.push(`${missing} are not shown. ${why}`);
      return undefined;
    }),
  ]);

  const zones = config?.zones ?? [];
  if (zones.length > MOST_ZONE_RANGES) notes.push(`Only the first ${MOST_ZONE_RANGES} zone ranges are shown.`);
  if (config?.pinned) notes.push('Balancing is turned off for this collection.');
  const names = new Set([...placement.shards, ...(config?.shards.map(({ _id }) => _id) ?? [])]);
  const shares = [...names].sort(compareNames).map((shard) => shareOf(shard, stats, config));
  return { ...placement, shares, zones: zones.slice(0, MOST_ZONE_RANGES), notes };
}
