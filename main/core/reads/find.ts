import type { CollationOptions, FindOptions } from 'mongodb';
import { BsonNode } from '../../../shared/bson/node';
import type { DocumentCount, WireQuery } from '../../../shared/contract/documents';
import { limits } from '../../../shared/limits';
import { sampleFields, type SampledField } from '../../../shared/query/fields';
import type { Target } from '../../../shared/query/target';
import { storedCount } from '../metadata/stored-count';
import { fromWire, hintFromWire, sortFromWire } from '../operations/driver-values';
import type { Scope } from '../operations/operation';
import { RAW_BATCHES, readOnce, type OpenCursor } from '../operations/raw-batches';

// `$sample` takes a random cursor only for less than 5% of a collection; otherwise it sorts all of it.
const RANDOM_SAMPLE_FROM = limits.sampleDocuments * 21;

export function matchOptions({
  collation,
  hint,
}: Pick<WireQuery, 'collation' | 'hint'>): Pick<FindOptions, 'collation' | 'hint'> {
  return {
    collation: collation && (fromWire(collation) as CollationOptions),
    hint: hint === undefined ? undefined : hintFromWire(hint),
  };
}

export function findCursor(target: Target, query: WireQuery): OpenCursor {
  return ({ collection, options }) =>
    collection(target).find(fromWire(query.filter), {
      ...options,
      ...RAW_BATCHES,
      ...matchOptions(query),
      projection: query.projection && fromWire(query.projection),
      sort: query.sort && sortFromWire(query.sort),
      skip: query.skip,
      limit: query.limit,
    });
}

/** Counts what the filter matches; skip and limit do not apply. */
export async function countMatches(
  scope: Scope,
  target: Target,
  query: WireQuery,
  exact: boolean,
): Promise<DocumentCount> {
  const everything = BsonNode.document(query.filter).isEmpty && query.hint === undefined;
  const estimate = everything && !exact ? await storedCount(scope, target) : undefined;
  if (estimate !== undefined) return { value: estimate, exact: false };
  const value = await scope
    .collection(target)
    .countDocuments(fromWire(query.filter), { ...scope.options, ...matchOptions(query) });
  return { value, exact: true };
}

export async function sampleCollection(scope: Scope, target: Target): Promise<SampledField[]> {
  const size = limits.sampleDocuments;
  const random = ((await storedCount(scope, target)) ?? 0) >= RANDOM_SAMPLE_FROM;
  const cursor = scope.collection(target).aggregate([random ? { $sample: { size } } : { $limit: size }], {
    ...scope.options,
    ...RAW_BATCHES,
    batchSize: size + 1,
  });
  return sampleFields(BsonNode.sequence(await readOnce(cursor)));
}
