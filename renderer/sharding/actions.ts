import type { Target } from '../../shared/contract/common';
import { showLazyDialog } from '../ui/Dialog';

export function showDistribution(target: Target): void {
  showLazyDialog(import('./DistributionDialog'), { target });
}
