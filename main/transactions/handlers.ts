import type { transactionContract } from '../../shared/contract/transactions';
import { checkWritable } from '../../shared/policy/policy';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';

export function transactionsFeature({ transactions }: Core): Handlers<typeof transactionContract> {
  return {
    watch: (_, emit) => {
      emit(transactions.list());
      return transactions.changed.listen(() => emit(transactions.list()));
    },
    begin: ({ connectionId, access }) => transactions.begin(connectionId, access),
    commit: ({ connectionId, consent }) => {
      const transaction = transactions.get(connectionId);
      checkWritable(transaction.driver.policy(), consent);
      return transaction.commit();
    },
    abort: ({ connectionId }) => transactions.of(connectionId)?.abort(),
    retry: ({ connectionId }) => transactions.get(connectionId).retry(),
  };
}
