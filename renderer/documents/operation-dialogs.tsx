// The dialogs that take a query or a pipeline. Each loads when it is first shown.
import type { ComponentType } from 'react';
import type { Operation } from '../../shared/codegen/request';
import type { Target } from '../../shared/contract/common';
import { showDialog } from '../ui/Dialog';
import { notifyFailure } from '../ui/toasts';

export interface OperationProps {
  target: Target;
  operation: Operation;
  close: () => void;
}

function opener(load: () => Promise<ComponentType<OperationProps>>): (target: Target, operation: Operation) => void {
  return (target, operation) =>
    void load().then((Shown) => showDialog((close) => <Shown {...{ target, operation, close }} />), notifyFailure);
}

export const showExplain = opener(async () => (await import('../explain/ExplainDialog')).ExplainDialog);
export const showCode = opener(async () => (await import('../codegen/CodeDialog')).CodeDialog);
