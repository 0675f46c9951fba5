import type { QueryOrPipeline } from '../../../shared/codegen/request';
import type { Target } from '../../../shared/query/target';
import { showLazyDialog } from '../../ui/Dialog';

export function showCode(target: Target, operation: QueryOrPipeline): void {
  showLazyDialog(import('./CodeDialog'), { target, operation });
}
