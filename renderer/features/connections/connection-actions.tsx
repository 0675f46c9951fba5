import type { ConnectionInfo, ConnectionImportResult } from '../../../shared/contract/connections';
import { plural } from '../../../shared/quantities';
import { connect } from '../../core/connections/connect';
import { closeTabsOf } from '../../core/tabs/tab-store';
import { call } from '../../ipc';
import { showDialog } from '../../ui/Dialog';
import { confirmAction } from '../../ui/questions';
import { notify, notifyFailure, notifyLasting } from '../../ui/toasts';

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

export function importConnections(): void {
  call('connections.import', undefined).then(reportImport, notifyFailure);
}

export function exportConnections(): void {
  call('connections.export', undefined).then((count) => {
    if (count !== undefined) notify(`Exported ${plural(count, 'connection')}, without secrets`);
  }, notifyFailure);
}

export function removeConnection({ id, name }: ConnectionInfo): void {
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
