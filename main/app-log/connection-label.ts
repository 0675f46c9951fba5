import { createHash } from 'node:crypto';
import { PLAYGROUND_ID } from '../../shared/connections/identity';

/**
 * The label is the same in every run. A connection's name is not used, because it is often its host or its customer.
 */
export function connectionLabel(id: string): string {
  if (id === PLAYGROUND_ID) return 'Playground';
  return `Connection ${createHash('sha256').update(id).digest('hex').slice(0, 6)}`;
}
