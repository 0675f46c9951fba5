import type { Target } from '../../../shared/query/target';
import { showLazyDialog } from '../../ui/Dialog';

export function showDistribution(target: Target): void {
  showLazyDialog(import('./DistributionDialog'), { target });
}
