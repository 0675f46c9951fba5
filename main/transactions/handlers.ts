import type { transactionsContract } from '../../shared/contract/transactions';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';

export function transactionsFeature({ transactions, writer }: Core): Handlers<typeof transactionsContract> {
  return {
    watch: (_, emit) => {
      emit(transactions.list());
      return transactions.changed.listen(() => emit(transactions.list()));
    },
    begin: ({ connectionId, access }) => transactions.begin(connectionId, access),
    commit: ({ connectionId, consent }) => {
      const transaction = transactions.get(connectionId);
      return writer.admit({ connectionId }, consent).commit(transaction);
    },
    abort: ({ connectionId }) => transactions.of(connectionId)?.abort(),
    retry: ({ connectionId }) => transactions.get(connectionId).retry(),
  };
}
