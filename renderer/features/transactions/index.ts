import { Check, Eye, GitBranch, X } from 'lucide-react';
import { whenOpen } from '../../core/commands/conditions';
import { isOpen } from '../../core/connections/connection-store';
import type { Places } from '../../core/registry/command';
import { registerFeature } from '../../core/registry/registry';
import { transactionOf } from '../../core/transactions/transaction-store';
import { isPending, useHistory } from '../../core/write-history/history-store';
import { notifyFailure } from '../../ui/toasts';
import { askToAbort, askToCommit, showTransaction } from './transaction-actions';
import { TransactionBanner, TransactionStatus } from './TransactionBar';

function hasTransaction({ connection }: Places['connection']): boolean {
  return isOpen(connection) && transactionOf(connection.id) !== undefined;
}

function readQuitWarnings(): string[] {
  return useHistory.getState().entries.some(isPending) ? ['The open transaction will be aborted.'] : [];
}

registerFeature({
  menuItems: [
    {
      id: 'transactions.begin',
      label: 'Begin a transaction…',
      icon: GitBranch,
      menu: 'connection',
      group: 'writes',
      order: 20,
      when: (place) => whenOpen(place) && !hasTransaction(place),
      run: ({ connection }) => showTransaction(connection),
    },
    {
      id: 'transactions.review',
      label: 'Review the transaction…',
      icon: Eye,
      menu: 'connection',
      group: 'writes',
      order: 30,
      when: hasTransaction,
      run: ({ connection }) => showTransaction(connection),
    },
    {
      id: 'transactions.commit',
      label: 'Commit the transaction',
      icon: Check,
      menu: 'connection',
      group: 'writes',
      order: 40,
      when: hasTransaction,
      run: ({ connection }) => void askToCommit(connection.id).catch(notifyFailure),
    },
    {
      id: 'transactions.abort',
      label: 'Abort the transaction',
      icon: X,
      menu: 'connection',
      group: 'writes',
      order: 50,
      when: hasTransaction,
      run: ({ connection }) => askToAbort(connection.id),
    },
  ],
  widgets: [
    { slot: 'tabBanner', order: 10, View: TransactionBanner },
    { slot: 'statusBarRight', order: 40, View: TransactionStatus },
  ],
  quitWarnings: [{ stores: [useHistory], read: readQuitWarnings }],
});
