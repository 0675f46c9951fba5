import { create } from 'zustand';
import type { TransactionInfo } from '../../../shared/contract/transactions';
import { subscribe } from '../../ipc';

const useTransactions = create<{ open: TransactionInfo[] }>(() => ({ open: [] }));

export function transactionOf(connectionId: string): TransactionInfo | undefined {
  return useTransactions.getState().open.find((info) => info.connectionId === connectionId);
}

export function useTransaction(connectionId: string): TransactionInfo | undefined {
  return useTransactions(() => transactionOf(connectionId));
}

/** Calls `onViewChange` when a connection's reads start or stop seeing a transaction. */
export function watchTransactions(onViewChange: (connectionId: string) => void): void {
  const inside = (all: readonly TransactionInfo[], id: string): boolean =>
    all.some(({ connectionId, phase }) => connectionId === id && (phase === 'open' || phase === 'committing'));
  subscribe('transactions.watch', undefined, (open) => {
    const before = useTransactions.getState().open;
    useTransactions.setState({ open });
    for (const id of new Set([...before, ...open].map(({ connectionId }) => connectionId)))
      if (inside(before, id) !== inside(open, id) || !open.some(({ connectionId }) => connectionId === id))
        onViewChange(id);
  });
}
