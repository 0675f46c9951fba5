import type { ConnectionInfo } from '../../../shared/contract/connections';
import { plural } from '../../../shared/quantities';
import { announceCatalogChanged } from '../../core/data-changes/data-changes';
import { connectionOf, useWorkspace } from '../../core/tabs/tab-store';
import { transactionOf } from '../../core/transactions/transaction-store';
import { pendingWrites } from '../../core/write-history/history-store';
import { askConsent } from '../../core/writes/consent';
import { call } from '../../ipc';
import { showLazyDialog } from '../../ui/Dialog';
import { confirmAction } from '../../ui/questions';
import { notify, notifyFailure, notifyLasting, notifyProblem } from '../../ui/toasts';
import { hasUnsaved } from '../documents/unsaved-edits';

/** Shows the dialog that begins a transaction, or the one that reviews the open transaction. */
export function showTransaction(connection: ConnectionInfo): void {
  if (transactionOf(connection.id)) showLazyDialog(import('./PendingDialog'), { connection });
  else showLazyDialog(import('./BeginDialog'), { connection });
}

export async function askToCommit(connectionId: string): Promise<void> {
  const consent = await askConsent(
    connectionId,
    `Commit the transaction’s ${plural(pendingWrites(connectionId), 'write')}`,
  );
  const warning = await call('transactions.commit', { connectionId, consent });
  if (warning) notifyLasting(`Committed. ${warning}`);
  else if (useWorkspace.getState().tabs.some((tab) => connectionOf(tab) === connectionId && hasUnsaved(tab.id)))
    notifyProblem('Committed the transaction. Changes that are still unsaved were not part of it.');
  else notify('Committed the transaction');
  void announceCatalogChanged({ connectionId });
}

export function askToAbort(connectionId: string): void {
  const writes = pendingWrites(connectionId);
  const run = (): void => void call('transactions.abort', { connectionId }).catch(notifyFailure);
  if (writes === 0) return run();
  if (transactionOf(connectionId)?.phase === 'unknown')
    confirmAction({
      title: 'Stop asking the server?',
      body: 'The transaction may have been committed. Look at the data before making its writes again.',
      action: 'Stop asking',
      run,
    });
  else
    confirmAction({
      title: 'Abort the transaction?',
      body: `Its ${plural(writes, 'write')} will be thrown away.`,
      action: 'Abort',
      run,
    });
}
