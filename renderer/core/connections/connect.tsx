import type { Secrets } from '../../../shared/connections/secret-names';
import { plural } from '../../../shared/quantities';
import { call } from '../../ipc';
import { showDialog } from '../../ui/Dialog';
import { confirmAction } from '../../ui/questions';
import { notifyFailure } from '../../ui/toasts';
import { pendingWrites } from '../write-history/history-store';
import { findConnection } from './connection-store';
import { PasswordDialog } from './PasswordDialog';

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
