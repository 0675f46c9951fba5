import { Copy, History, Network, Pencil, Plug, RotateCcw, Trash2, Unplug } from 'lucide-react';
import { PLAYGROUND_ID } from '../../shared/connections/identity';
import type { Secrets } from '../../shared/connections/secret-names';
import type { ConnectionInfo } from '../../shared/contract/connections';
import { plural } from '../../shared/quantities';
import { call } from '../ipc';
import { policyActions } from '../policy/actions';
import { pendingWrites, transactionActions } from '../transactions/actions';
import { confirmAction, showDialog } from '../ui/Dialog';
import type { Actions } from '../ui/Menu';
import { copyText, notifyFailure } from '../ui/toasts';
import { closeTabsOf, openCluster, openHistory } from '../workspace/store';
import { PasswordDialog } from './PasswordDialog';
import { findConnection, isOpen } from './store';

/** Asks first for any secret that is neither given nor in the keychain. */
export function connect(id: string, secrets?: Secrets): void {
  const connection = findConnection(id);
  if (connection?.asks.some((name) => !secrets?.[name])) {
    showDialog((close) => <PasswordDialog connection={connection} given={secrets} close={close} />);
  } else call('connections.connect', { id, secrets }).catch(notifyFailure);
}

export function disconnect(id: string): void {
  const run = (): void => void call('connections.disconnect', { id }).catch(notifyFailure);
  const writes = pendingWrites(id);
  if (writes === 0) return run();
  confirmAction({
    title: 'Disconnect, and abort the transaction?',
    body: `Its ${plural(writes, 'write')} will be thrown away.`,
    action: 'Disconnect',
    run,
  });
}

/** With `directAddress`, the form opens changed to reach that one member. */
export function editConnection(connection?: ConnectionInfo, directAddress?: string): void {
  Promise.all([import('./ConnectionDialog'), call('connections.hasKeychain', undefined)]).then(
    ([{ ConnectionDialog }, keychain]) =>
      showDialog((close) => <ConnectionDialog {...{ connection, directAddress, keychain, close }} onSaved={connect} />),
    notifyFailure,
  );
}

function removeConnection({ id, name }: ConnectionInfo): void {
  confirmAction({
    title: `Remove ${name}?`,
    body: 'Its tabs close, and its password and its history of writes are forgotten. Nothing changes on the server.',
    action: 'Remove',
    run: () => {
      closeTabsOf(id);
      call('connections.remove', { id }).catch(notifyFailure);
    },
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
