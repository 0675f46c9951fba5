import { use, type ReactNode } from 'react';
import { READ_ONLY } from '../../../shared/policy/policy';
import { DialogIsBarred } from '../../ui/Dialog';
import { useConnection } from '../connections/connection-store';
import { ProtectionBadge } from '../connections/ProtectionBadge';
import { useTransaction } from '../transactions/transaction-store';
import './write-note.css';

interface Props {
  connectionId: string;
  /** This says why the write cannot be undone even while the journal is on. */
  irreversible?: string;
  children?: ReactNode;
}

export function useWhyNoWrites(connectionId: string): string | undefined {
  const connection = useConnection(connectionId);
  const transaction = useTransaction(connectionId);
  if (connection?.policy.readOnly) return READ_ONLY;
  return transaction && transaction.phase !== 'open'
    ? 'The transaction is no longer open. Settle it in its bar before writing more.'
    : undefined;
}

/** This stands beside the button that writes, and says where the write goes and whether it can be undone. */
export function WriteNote({ connectionId, irreversible, children }: Props): ReactNode {
  const connection = useConnection(connectionId);
  const transaction = useTransaction(connectionId);
  const barred = useWhyNoWrites(connectionId);
  // A barred dialog has already said why nothing will be written.
  if (!connection || use(DialogIsBarred)) return null;
  if (barred)
    return (
      <strong className="grow small waiting write-note" role="note">
        {barred}
      </strong>
    );
  const reason = irreversible ?? (!connection.policy.journal && 'The undo journal is off for this connection.');
  return (
    <span className="grow small muted write-note" role="note">
      <ProtectionBadge policy={connection.policy} /> {children}{' '}
      {transaction && 'What is written waits in the open transaction. '}
      {reason ? (
        <strong className="waiting">
          {transaction ? 'Once committed, this' : 'This'} cannot be undone. {reason}
        </strong>
      ) : (
        !transaction && 'History can undo what is written.'
      )}
    </span>
  );
}
