import type { QueryOrPipeline } from '../../../shared/codegen/request';
import type { Target } from '../../../shared/query/target';
import { showLazyDialog } from '../../ui/Dialog';

export function showExplain(target: Target, operation: QueryOrPipeline): void {
  showLazyDialog(import('./ExplainDialog'), { target, operation });
}
