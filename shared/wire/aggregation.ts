import { encodeDocument } from '../bson/encode';
import type { WireAggregation } from '../contract/pipeline';
import type { Aggregation } from '../pipeline/compile';
import { encodeHint, encodeOptional } from './query';

export function encodeAggregation(aggregation: Aggregation): WireAggregation {
  return {
    ...aggregation,
    stages: aggregation.stages.map(encodeDocument),
    collation: encodeOptional(aggregation.collation),
    let: encodeOptional(aggregation.let),
    hint: encodeHint(aggregation.hint),
  };
}
