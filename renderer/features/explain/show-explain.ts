import type { Operation } from '../../../shared/codegen/request';
import type { Target } from '../../../shared/query/target';
import { showLazyDialog } from '../../ui/Dialog';

export function showExplain(target: Target, operation: Operation): void {
  showLazyDialog(import('./ExplainDialog'), { target, operation });
}
