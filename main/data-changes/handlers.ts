import type { dataChangesContract } from '../../shared/contract/data-changes';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';

export function dataChangesFeature({ writer }: Core): Handlers<typeof dataChangesContract> {
  return { watch: (_, emit) => writer.dataChanged.listen(emit) };
}
