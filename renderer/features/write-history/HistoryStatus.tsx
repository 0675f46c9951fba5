import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { openHistory } from '../../core/tabs/open-tabs';
import { progressOf } from '../../core/write-history/describe-write';
import { isRunning, useHistory } from '../../core/write-history/history-store';
import { Spinner } from '../../ui/states';
import { useNoticeableWait } from '../../ui/use-noticeable-wait';

/** Shows a button for the history, and the progress of any running write, on whichever connection it runs. */
function HistoryButton({ connectionId }: { connectionId: string }): ReactNode {
  const running = useHistory(({ entries }) => entries.find(isRunning));
  const job = useNoticeableWait(running !== undefined) ? running : undefined;
  const inDoubt = useHistory(({ entries }) =>
    entries.find(({ state, target }) => state === 'interrupted' && target.connectionId === connectionId),
  );
  return (
    <button
      type="button"
      className="status-item"
      title="The history of writes, with undo"
      onClick={() => openHistory(job?.target.connectionId ?? connectionId, (job ?? inDoubt)?.id)}
    >
      {job ? <Spinner /> : <History />}
      {job ? progressOf(job).label : 'History'}
      {!job && inDoubt && (
        <span className="badge failed" aria-hidden>
          Outcome unknown
        </span>
      )}
    </button>
  );
}

export function HistoryStatus({ connection }: { connection?: ConnectionInfo }): ReactNode {
  return connection && <HistoryButton connectionId={connection.id} />;
}
