import { GitBranch } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { isOpen } from '../../core/connections/connection-store';
import { useTransaction } from '../../core/transactions/transaction-store';
import { Button } from '../../ui/Button';
import { TransactionButtons, TransactionState } from './controls';
import { showTransaction } from './transaction-actions';

/** This banner stands above every tab of a connection that has a transaction. */
export function TransactionBanner({ connection }: { connection: ConnectionInfo }): ReactNode {
  const info = useTransaction(connection.id);
  if (!info) return null;
  return (
    <section
      className={`banner ${info.phase === 'lost' || info.phase === 'unknown' ? 'failure' : 'notice'}`}
      aria-label="Transaction"
    >
      <GitBranch />
      <span className="grow">
        <TransactionState info={info} />
      </span>
      <Button compact onClick={() => showTransaction(connection)}>
        Review
      </Button>
      <TransactionButtons compact info={info} />
    </section>
  );
}

export function TransactionStatus({ connection }: { connection?: ConnectionInfo }): ReactNode {
  const phase = useTransaction(connection?.id)?.phase;
  if (!connection || !isOpen(connection)) return null;
  return (
    <button
      type="button"
      className="status-item"
      title={phase ? 'Review the transaction' : 'Begin a transaction'}
      onClick={() => showTransaction(connection)}
    >
      <GitBranch />
      {phase ? <strong>Transaction {phase}</strong> : 'No transaction'}
    </button>
  );
}
