import { decodeDocument } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import type { IndexListing, IndexUse, ListedIndex } from '../../shared/contract/indexes';
import { readIndex, type Index } from '../../shared/indexes/analysis';
import { limits } from '../../shared/limits';
import type { Target } from '../../shared/query/target';
import { compareNames } from '../../shared/sharding/placement';
import type { Driver } from '../core/client/driver';
import type { LiveConnection } from '../core/connections/live-connection';
import { describeError } from '../core/errors/describe-error';
import { undefinedIfRefused } from '../core/errors/refusals';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { indexNamesIn, storageStats, type StorageStats } from '../core/metadata/sizes';
import { listIndexSpecs } from '../core/metadata/specs';
import { operate, type Scope } from '../core/operations/operation';
import { RAW_BATCHES, readOnce } from '../core/operations/raw-batches';
import { indexRulesOf } from './rules';

interface IndexStats {
  name: string;
  host: string;
  shard?: string;
  accesses: { ops: number; since: Date };
}

interface UseCounts {
  uses: (IndexUse & { name: string })[];
  /** The reasons why the use on some members is not counted. */
  gaps: string[];
}

function indexOf({ raw }: BsonNode): Index {
  return readIndex(decodeDocument(raw, 'keep'));
}

export async function readIndexes(scope: Scope, target: Target): Promise<Index[]> {
  return (await listIndexSpecs(scope, target)).map(indexOf);
}

async function usesOn(driver: Driver, target: Target, signal: AbortSignal): Promise<UseCounts['uses']> {
  const stats = await operate(driver, { signal, deadlineMs: limits.countDeadlineMs }, ({ collection, options }) =>
    collection(target)
      .aggregate<IndexStats>([{ $indexStats: {} }], options)
      .toArray(),
  );
  return stats.map(({ name, host, shard, accesses }) => ({
    name,
    member: shard === undefined ? host : `${shard} (${host})`,
    ops: Number(accesses.ops),
    since: Number(accesses.since),
  }));
}

/** Each member counts its own reads, so an index that the primary never uses may be a secondary's busiest. */
async function countUses({ driver, members }: LiveConnection, target: Target, signal: AbortSignal): Promise<UseCounts> {
  if ((await capabilitiesOf(driver)).server.topology === 'sharded') {
    try {
      const uses = (await usesOn(driver, target, signal)).sort((a, b) => compareNames(a.member, b.member));
      return { uses, gaps: ['Only one member of each shard is asked for its counts of use.'] };
    } catch (error) {
      return { uses: [], gaps: [`No counts of use: ${describeError(error).message}`] };
    }
  }
  const answers = await members.each((member) => usesOn(member, target, signal));
  const gaps = answers.flatMap(({ error }) => (error ? `No counts of use: ${error.message}` : []));
  if (!members.complete) gaps.push('A member cannot be asked, so its use of the indexes is not counted.');
  return {
    uses: answers.flatMap(({ address, value = [] }) => value.map((use) => ({ ...use, member: address }))),
    gaps,
  };
}

/** A router lists the indexes of one shard only. This finds those that only other shards have. */
async function readStraySpecs({ collection, options }: Scope, target: Target, names: string[]): Promise<BsonNode[]> {
  const pipeline = [
    { $indexStats: {} },
    { $match: { name: { $in: names } } },
    { $group: { _id: '$name', spec: { $first: '$spec' } } },
    { $sort: { _id: 1 } },
    { $replaceWith: '$spec' },
  ];
  return BsonNode.sequence(await readOnce(collection(target).aggregate(pipeline, { ...options, ...RAW_BATCHES })));
}

function listedIndex(spec: BsonNode, shards: readonly StorageStats[], { uses }: UseCounts): ListedIndex {
  const { name } = indexOf(spec);
  const having = shards.filter(({ indexSizes = {} }) => Object.hasOwn(indexSizes, name));
  const bytes = having.reduce((sum, { indexSizes }) => sum + Number(indexSizes?.[name]), 0);
  const building = shards.some(({ indexBuilds }) => Array.isArray(indexBuilds) && indexBuilds.includes(name));
  // A clustered index is the collection itself, and has a size on no shard.
  const lacking = building || having.length === 0 ? [] : shards.filter((shard) => !having.includes(shard));
  return {
    spec: Uint8Array.from(spec.raw),
    bytes: having.length > 0 ? bytes : undefined,
    building,
    missingFrom: lacking.flatMap(({ shard }) => shard ?? []).sort(compareNames),
    uses: uses.filter((use) => use.name === name).map(({ member, ops, since }) => ({ member, ops, since })),
  };
}

export async function listIndexes(link: LiveConnection, target: Target, signal: AbortSignal): Promise<IndexListing> {
  const read = <T>(work: (scope: Scope) => Promise<T>): Promise<T> =>
    operate(link.driver, { signal, fromPrimary: true }, work);
  const specs = await undefinedIfRefused(
    ['CommandNotSupportedOnView'],
    read((scope) => listIndexSpecs(scope, target)),
  );
  const rules = await indexRulesOf(link.driver, target, signal);
  if (!specs)
    return { indexes: [], rules, complete: true, notes: ['A view has no indexes. It uses those of its collection.'] };
  if (specs.length === 0) return { indexes: [], rules, complete: true, notes: [] };

  const notes: string[] = [];
  const [counts, shards] = await Promise.all([
    countUses(link, target, signal),
    read((scope) => storageStats(scope, target)).catch((error: unknown): StorageStats[] => {
      notes.push(`No sizes: ${describeError(error).message}`);
      return [];
    }),
  ]);
  const listedNames = specs.map((spec) => indexOf(spec).name);
  const strays = shards.length > 1 ? indexNamesIn(shards).filter((name) => !listedNames.includes(name)) : [];
  if (strays.length > 0) {
    try {
      specs.push(...(await read((scope) => readStraySpecs(scope, target, strays))));
    } catch (error) {
      notes.push(`Some shards also have ${strays.join(', ')}, which cannot be listed: ${describeError(error).message}`);
    }
  }
  return {
    indexes: specs.map((spec) => listedIndex(spec, shards, counts)),
    rules,
    complete: counts.gaps.length === 0,
    notes: [...new Set([...notes, ...counts.gaps])],
  };
}
