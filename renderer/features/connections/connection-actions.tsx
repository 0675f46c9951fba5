import {
  Activity,
  Copy,
  Download,
  History,
  Network,
  Pencil,
  Plug,
  Plus,
  RotateCcw,
  Trash2,
  Unplug,
  Upload,
} from 'lucide-react';
import { PLAYGROUND_ID } from '../../../shared/connections/identity';
import type { ConnectionInfo, ConnectionImportResult } from '../../../shared/contract/connections';
import { plural } from '../../../shared/quantities';
import { connect, disconnect } from '../../core/connections/connect';
import { isOpen } from '../../core/connections/connection-store';
import { openCluster, openHistory, openServer } from '../../core/tabs/open-tabs';
import { closeTabsOf } from '../../core/tabs/tab-store';
import { call } from '../../ipc';
import { showDialog } from '../../ui/Dialog';
import type { Action, Actions } from '../../ui/Menu';
import { confirmAction } from '../../ui/questions';
import { copyText, notify, notifyFailure, notifyLasting } from '../../ui/toasts';
import { createCollection } from '../collection-admin/collection-actions';
import { policyActions } from '../policy/policy-actions';
import { transactionActions } from '../transactions/transaction-actions';

const SHOWN_PROBLEMS = 5;

/** With `uri`, the form opens on that string in place of the saved one. */
export function editConnection(connection?: ConnectionInfo, uri: string = connection?.uri ?? ''): void {
  Promise.all([import('./ConnectionDialog'), call('connections.hasKeychain', undefined)]).then(
    ([{ ConnectionDialog }, keychain]) =>
      showDialog((close) => (
        <ConnectionDialog {...{ connection, keychain, close }} initialUri={uri} onSaved={connect} />
      )),
    notifyFailure,
  );
}

function reportImport(imported: ConnectionImportResult | undefined): void {
  if (!imported) return;
  const { added, known, inherited, problems } = imported;
  const summary = [
    `Imported ${plural(added, 'connection')}`,
    known && `${known} saved already`,
    inherited && `${inherited} took the protection of a saved connection to the same server`,
  ]
    .filter(Boolean)
    .join('; ');
  if (problems.length > 0) notifyLasting([`${summary}.`, ...problems.slice(0, SHOWN_PROBLEMS)].join(' '));
  else notify(summary);
}

export const exchangeActions: readonly Action[] = [
  {
    label: 'Import connections…',
    icon: Upload,
    run: () => void call('connections.import', undefined).then(reportImport, notifyFailure),
  },
  {
    label: 'Export connections…',
    icon: Download,
    run: () =>
      void call('connections.export', undefined).then(
        (count) => count === undefined || notify(`Exported ${plural(count, 'connection')}, without secrets`),
        notifyFailure,
      ),
  },
];

function removeConnection({ id, name }: ConnectionInfo): void {
  confirmAction({
    title: `Remove ${name}?`,
    body: 'Its tabs close, and its password and its history of writes are forgotten. Nothing changes on the server.',
    action: 'Remove',
    run: () => void call('connections.remove', { id }).then(() => closeTabsOf(id), notifyFailure),
  });
}

export function resetPlayground(): void {
  confirmAction({
    title: 'Reset the playground?',
    body: 'Every database in the playground is deleted, and the shop is generated again. Other connections are not touched.',
    action: 'Reset',
    run: () => void call('connections.resetPlayground', undefined).catch(notifyFailure),
  });
}

export function connectionActions(connection: ConnectionInfo): Actions {
  const { id, status } = connection;
  const open = isOpen(connection);
  const copyUri = (): void => copyText('the connection string', () => call('connections.playgroundUri', undefined));
  return [
    [
      !open && status.state !== 'connecting' && { label: 'Connect', icon: Plug, run: () => connect(id) },
      open && { label: 'Open cluster', icon: Network, run: () => openCluster(id) },
      open && { label: 'Current operations', icon: Activity, run: () => openServer(id) },
      open && !connection.policy.readOnly && { label: 'New database…', icon: Plus, run: () => createCollection(id) },
      status.state !== 'closed' && { label: 'Disconnect', icon: Unplug, run: () => disconnect(id) },
    ],
    [
      { label: 'History of writes', icon: History, run: () => openHistory(id) },
      ...(open ? transactionActions(connection) : []),
    ],
    policyActions(connection, {}),
    id === PLAYGROUND_ID
      ? [
          open && { label: 'Copy connection string', icon: Copy, run: copyUri },
          { label: 'Reset…', icon: RotateCcw, run: resetPlayground },
        ]
      : [
          { label: 'Edit…', icon: Pencil, run: () => editConnection(connection) },
          { label: 'Remove…', icon: Trash2, run: () => removeConnection(connection) },
        ],
  ];
}
