// These functions open the dialogs that take a query or a pipeline.
import type { Operation } from '../../shared/codegen/request';
import type { Subject } from '../../shared/contract/pipeline';
import type { Target } from '../../shared/query/target';
import { encodeAggregation } from '../../shared/wire/aggregation';
import { encodeQuery } from '../../shared/wire/query';
import { showLazyDialog } from '../ui/Dialog';

export interface OperationProps {
  target: Target;
  operation: Operation;
  close: () => void;
}

export function showExplain(target: Target, operation: Operation): void {
  showLazyDialog(import('../features/explain/ExplainDialog'), { target, operation });
}

export function showCode(target: Target, operation: Operation): void {
  showLazyDialog(import('../features/codegen/CodeDialog'), { target, operation });
}

export function showExport(target: Target, operation: Operation): void {
  showLazyDialog(import('../features/export/ExportDialog'), { target, operation });
}

export function subjectOf({ query, aggregation }: Operation): Subject {
  return query ? { query: encodeQuery(query) } : { aggregation: encodeAggregation(aggregation) };
}
