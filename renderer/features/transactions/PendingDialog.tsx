import { GitBranch } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { describeWrite, effectiveAccess } from '../../../shared/policy/access';
import { layersFor } from '../../../shared/policy/policy';
import { useTransaction } from '../../core/transactions/transaction-store';
import { isPending, useWrites } from '../../core/write-history/history-store';
import { Dialog } from '../../ui/Dialog';
import { Placeholder } from '../../ui/states';
import { WriteBrowser } from '../write-history/WriteBrowser';
import { TransactionButtons, TransactionState } from './controls';

export default function PendingDialog({
  connection,
  close,
}: {
  connection: ConnectionInfo;
  close: () => void;
}): ReactNode {
  const info = useTransaction(connection.id);
  const entries = useWrites(connection.id, isPending);
  const [selectedId, onSelect] = useState<string>();
  useEffect(() => void (info ?? close()), [info, close]);
  if (!info) return null;
  const { readConcern = 'the server’s default', writeConcern } = effectiveAccess(
    layersFor(connection, {}, info.access),
  );
  const footer = (
    <>
      <span className="grow small muted">
        Read concern: {readConcern}. Write concern: {describeWrite(writeConcern)}.
      </span>
      <TransactionButtons info={info} />
    </>
  );
  return (
    <Dialog title={`Transaction on ${connection.name}`} width={980} onClose={close} footer={footer}>
      <p>
        <TransactionState info={info} />
      </p>
      <div className="pending-writes">
        {entries.length === 0 ? (
          <Placeholder
            icon={GitBranch}
            title="Nothing written yet"
            detail="What you save, insert or delete is listed here until the commit."
          />
        ) : (
          <WriteBrowser {...{ connection, entries, selectedId, onSelect }} />
        )}
      </div>
    </Dialog>
  );
}
