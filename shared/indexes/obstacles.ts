// This file finds why a deployment would refuse a new index, so that the user is told before the build starts.
import { numberOf, type BsonField, type BsonValue } from '../bson/value';
import type { Capabilities } from '../capabilities/capabilities';
import type { ShardKey } from '../sharding/placement';
import type { Index } from './analysis';
import { whyNotUnique } from './shard-key-rules';

/** The facts that limit which indexes one collection can have. */
export interface IndexRules {
  lacking: Capabilities['lacking'];
  shardKey?: ShardKey;
  /** The time field and the meta field of a time series, on a server that can index no other field of it. */
  onlyFields?: string[];
}

function hasAlternatives(filter: BsonValue): boolean {
  if (filter.type === 'array') return filter.items.some(hasAlternatives);
  if (filter.type !== 'object') return false;
  return filter.fields.some(([name, value]) => name === '$in' || name === '$or' || hasAlternatives(value));
}

/** A text index may name `$**` too, and is not a wildcard index. */
function isWildcard([field, kind]: BsonField): boolean {
  return field.endsWith('$**') && numberOf(kind) !== undefined;
}

export function whyNotBuildable(index: Index, { lacking, shardKey, onlyFields }: IndexRules): string | undefined {
  const fields = index.key.fields.map(([field]) => field);
  const isCompoundWildcard = fields.length > 1 && index.key.fields.some(isWildcard);
  const isAllowed = (field: string): boolean =>
    onlyFields?.some((allowed) => field === allowed || field.startsWith(`${allowed}.`)) ?? true;

  if (isCompoundWildcard && lacking.compoundWildcardIndexes) return lacking.compoundWildcardIndexes;
  if (index.partial && hasAlternatives(index.partial) && lacking.partialIndexAlternatives)
    return lacking.partialIndexAlternatives;
  if (!fields.every(isAllowed)) return lacking.measurementIndexes;
  return shardKey && whyNotUnique(index, shardKey);
}
