import type { CollectionSize } from '../../../shared/contract/collection-admin';
import type { DatabaseTarget, Target } from '../../../shared/query/target';
import { compareNames } from '../../../shared/sharding/placement';
import type { Driver } from '../client/driver';
import { describeError } from '../errors/describe-error';
import { operate, type Scope } from '../operations/operation';

export interface StorageStats {
  /** Only a router names the shard. */
  shard?: string;
  count?: number;
  numOrphanDocs?: number;
  size?: number;
  storageSize?: number;
  nindexes?: number;
  totalIndexSize?: number;
  indexSizes?: Record<string, number>;
  indexBuilds?: string[];
  capped?: boolean;
}

const AT_ONCE = 4;

/** Returns one set of figures for each shard. The server keeps them, so nothing is scanned. */
export async function storageStats({ collection, options }: Scope, target: Target): Promise<StorageStats[]> {
  const found = await collection(target)
    .aggregate<{ shard?: string; storageStats: StorageStats }>([{ $collStats: { storageStats: {} } }], {
      ...options,
      readConcern: undefined,
    })
    .toArray();
  return found.map(({ shard, storageStats: stats }) => ({ ...stats, shard }));
}

/** Returns the name of each index that any of these shards has. */
export function indexNamesIn(shards: readonly StorageStats[]): string[] {
  return [...new Set(shards.flatMap(({ indexSizes = {} }) => Object.keys(indexSizes)))];
}

async function sizeOf(driver: Driver, target: Target, signal: AbortSignal): Promise<CollectionSize> {
  const name = target.collection;
  try {
    const shards = await operate(driver, { signal }, (scope) => storageStats(scope, target));
    const [first] = shards;
    const sum = (figure: 'count' | 'size' | 'storageSize' | 'totalIndexSize'): number | undefined =>
      first?.[figure] === undefined
        ? undefined
        : shards.reduce((total, shard) => total + Number(shard[figure] ?? 0), 0);
    return {
      name,
      count: sum('count'),
      dataBytes: sum('size'),
      storageBytes: sum('storageSize'),
      indexBytes: sum('totalIndexSize'),
      indexes: shards.length > 1 ? indexNamesIn(shards).length : first?.nindexes,
      capped: first?.capped,
      shards: first?.shard === undefined ? undefined : shards.flatMap(({ shard }) => shard ?? []).sort(compareNames),
      estimated: shards.length > 1 || Number(first?.numOrphanDocs) > 0,
    };
  } catch (error) {
    return { name, problem: describeError(error).message };
  }
}

export async function collectionSizes(
  driver: Driver,
  database: DatabaseTarget,
  names: readonly string[],
  signal: AbortSignal,
): Promise<CollectionSize[]> {
  const sizes: CollectionSize[] = [];
  for (let first = 0; first < names.length && !signal.aborted; first += AT_ONCE)
    sizes.push(
      ...(await Promise.all(
        names.slice(first, first + AT_ONCE).map((collection) => sizeOf(driver, { ...database, collection }, signal)),
      )),
    );
  return sizes;
}
