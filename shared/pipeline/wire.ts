import { encodeDocument } from '../bson/encode';
import type { WireAggregation } from '../contract/pipeline';
import { encodeHint, encodeOptional } from '../query/wire';
import type { Aggregation } from './compile';

export function encodeAggregation(aggregation: Aggregation): WireAggregation {
  return {
    ...aggregation,
    stages: aggregation.stages.map(encodeDocument),
    collation: encodeOptional(aggregation.collation),
    let: encodeOptional(aggregation.let),
    hint: encodeHint(aggregation.hint),
  };
}
