import { Copy, Network, Pencil, Plug, RotateCcw, Trash2, Unplug } from 'lucide-react';
import { PLAYGROUND_ID } from '../../shared/connections/identity';
import type { Secrets } from '../../shared/connections/secret-names';
import type { ConnectionInfo } from '../../shared/contract/connections';
import { call } from '../ipc';
import { confirmAction, showDialog } from '../ui/Dialog';
import type { Actions } from '../ui/Menu';
import { copyText, notifyFailure } from '../ui/toasts';
import { closeTabsOf, openCluster } from '../workspace/store';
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
  call('connections.disconnect', { id }).catch(notifyFailure);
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
    body: 'Its tabs close and its password is forgotten. Nothing changes on the server.',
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
