import { create } from 'zustand';
import type { TransactionInfo } from '../../../shared/contract/transactions';
import { subscribe } from '../../ipc';
import { announceDocumentsChanged } from '../data-changes/data-changes';

const useTransactions = create<{ open: TransactionInfo[] }>(() => ({ open: [] }));

export function transactionOf(connectionId: string | undefined): TransactionInfo | undefined {
  return useTransactions.getState().open.find((info) => info.connectionId === connectionId);
}

export function useTransaction(connectionId: string | undefined): TransactionInfo | undefined {
  return useTransactions(() => transactionOf(connectionId));
}

/** A connection's documents count as changed when its reads start or stop seeing a transaction. */
export function watchTransactions(): void {
  const inside = (all: readonly TransactionInfo[], id: string): boolean =>
    all.some(({ connectionId, phase }) => connectionId === id && (phase === 'open' || phase === 'committing'));
  subscribe('transactions.watch', undefined, (open) => {
    const before = useTransactions.getState().open;
    useTransactions.setState({ open });
    for (const id of new Set([...before, ...open].map(({ connectionId }) => connectionId)))
      if (inside(before, id) !== inside(open, id) || !open.some(({ connectionId }) => connectionId === id))
        announceDocumentsChanged({ connectionId: id });
  });
}
