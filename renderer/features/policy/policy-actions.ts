import { Route, ScrollText, Shield } from 'lucide-react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { PolicyScope } from '../../../shared/policy/policy';
import { showLazyDialog } from '../../ui/Dialog';
import type { Action } from '../../ui/Menu';

export function showAccess(connection: ConnectionInfo, { database, collection }: PolicyScope): void {
  showLazyDialog(import('./AccessDialog'), { connection, scope: { database, collection } });
}

export function showProtection(connection: ConnectionInfo): void {
  showLazyDialog(import('./ProtectionDialog'), { connection });
}

/** Returns the actions for the menu of a connection, a database or a collection. */
export function policyActions(connection: ConnectionInfo, scope: PolicyScope): Action[] {
  const { database, collection } = scope;
  const access: Action = { label: 'Read and write settings…', icon: Route, run: () => showAccess(connection, scope) };
  if (database === undefined)
    return [{ label: 'Protection…', icon: Shield, run: () => showProtection(connection) }, access];
  if (collection === undefined) return [access];
  const target = { connectionId: connection.id, database, collection };
  return [
    { label: 'Conventions…', icon: ScrollText, run: () => showLazyDialog(import('./ConventionsDialog'), { target }) },
    access,
  ];
}
