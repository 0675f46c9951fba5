// An operation is a query or a pipeline. The dialogs that explain, export or copy one share what is in this file.
import { documentOf } from '../../shared/bson/value';
import type { QueryOrPipeline } from '../../shared/codegen/request';
import type { WireQueryOrPipeline } from '../../shared/contract/pipeline';
import type { Target } from '../../shared/query/target';
import { encodeAggregation } from '../../shared/wire/aggregation';
import { encodeQuery } from '../../shared/wire/query';

export interface OperationProps {
  target: Target;
  operation: QueryOrPipeline;
  close: () => void;
}

export function subjectOf({ query, aggregation }: QueryOrPipeline): WireQueryOrPipeline {
  return query ? { query: encodeQuery(query) } : { aggregation: encodeAggregation(aggregation) };
}

export const EVERY_DOCUMENT: QueryOrPipeline = { query: { filter: documentOf([]) } };
