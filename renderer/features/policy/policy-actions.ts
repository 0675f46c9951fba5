import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { PolicyScope } from '../../../shared/policy/policy';
import { showLazyDialog } from '../../ui/Dialog';

export function showAccess(connection: ConnectionInfo, { database, collection }: PolicyScope): void {
  showLazyDialog(import('./AccessDialog'), { connection, scope: { database, collection } });
}

export function showProtection(connection: ConnectionInfo): void {
  showLazyDialog(import('./ProtectionDialog'), { connection });
}
