import type { Operation } from '../../shared/codegen/request';
import type { Target } from '../../shared/contract/common';
import { showDialog } from '../ui/Dialog';
import { notifyFailure } from '../ui/toasts';

export function showExplain(target: Target, operation: Operation): void {
  import('./ExplainDialog').then(
    ({ ExplainDialog }) => showDialog((close) => <ExplainDialog {...{ target, operation, close }} />),
    notifyFailure,
  );
}
