// The dialogs that take a query or a pipeline.
import type { Operation } from '../../shared/codegen/request';
import type { Target } from '../../shared/contract/common';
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
