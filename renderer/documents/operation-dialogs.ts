// The dialogs that take a query or a pipeline.
import type { Operation } from '../../shared/codegen/request';
import type { Target } from '../../shared/contract/common';
import type { Subject } from '../../shared/contract/pipeline';
import { encodeAggregation } from '../../shared/pipeline/wire';
import { encodeQuery } from '../../shared/query/wire';
import { showLazyDialog } from '../ui/Dialog';

export interface OperationProps {
  target: Target;
  operation: Operation;
  close: () => void;
}

export function showExplain(target: Target, operation: Operation): void {
  showLazyDialog(import('../explain/ExplainDialog'), { target, operation });
}

export function showCode(target: Target, operation: Operation): void {
  showLazyDialog(import('../codegen/CodeDialog'), { target, operation });
}

export function showExport(target: Target, operation: Operation): void {
  showLazyDialog(import('../export/ExportDialog'), { target, operation });
}

export function subjectOf({ query, aggregation }: Operation): Subject {
  return query ? { query: encodeQuery(query) } : { aggregation: encodeAggregation(aggregation) };
}
