import type { Operation } from '../../shared/codegen/request';
import type { Target } from '../../shared/contract/common';
import { showDialog } from '../ui/Dialog';
import { notifyFailure } from '../ui/toasts';

export function showCode(target: Target, operation: Operation): void {
  import('./CodeDialog').then(
    ({ CodeDialog }) => showDialog((close) => <CodeDialog {...{ target, operation, close }} />),
    notifyFailure,
  );
}
