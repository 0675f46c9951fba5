import type { QueryOrPipeline } from '../../../shared/codegen/request';
import { formatCount, plural } from '../../../shared/quantities';
import { clip } from '../../../shared/syntax/preview';
import { printValue } from '../../../shared/syntax/print';

/** Says which documents an export or a copy takes. */
export function describeScope({ query, aggregation }: QueryOrPipeline): string {
  if (!query) return `Every result of the pipeline’s ${plural(aggregation.stages.length, 'stage')}.`;
  const { filter, projection, sort, skip, limit } = query;
  const parts = [
    filter.fields.length > 0 ? `Every document that matches ${clip(printValue(filter))}` : 'Every document',
    projection && `projected to ${clip(printValue(projection))}`,
    sort && `sorted by ${clip(printValue(sort))}`,
    skip && `after the first ${formatCount(skip)}`,
    limit && `at most ${formatCount(limit)}`,
  ];
  return `${parts.filter(Boolean).join(', ')}.`;
}
