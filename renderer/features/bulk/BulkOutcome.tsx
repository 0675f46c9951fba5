import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { alteredIn } from '../../../shared/editing/change';
import type { ErrorData } from '../../../shared/errors';
import { openHistory } from '../../core/tabs/open-tabs';
import { canUndo, countsOf } from '../../core/write-history/describe-write';
import { useHistory } from '../../core/write-history/history-store';
import { undoWrites } from '../../core/writes/undo';
import { Button } from '../../ui/Button';
import { Placeholder, Problem } from '../../ui/states';
import { notifyFailure } from '../../ui/toasts';
import { JobProgress } from '../write-history/JobProgress';

/** The run is under way while it has neither an `entry` nor an `error`. */
export interface BulkRun {
  id: string;
  entry?: HistoryEntry;
  error?: ErrorData;
}

export function BulkOutcome({ run: { id, entry, error }, close }: { run: BulkRun; close: () => void }): ReactNode {
  const live = useHistory(({ entries }) => entries.find((one) => one.id === id));
  const leaving = (act: () => void) => (): void => {
    close();
    act();
  };
  const inHistory = live && (
    <Button onClick={leaving(() => openHistory(live.target.connectionId, id))}>Show in History</Button>
  );
  if (error) {
    const reach = !live
      ? 'Nothing was written.'
      : live.state === 'stopped'
        ? `Done before it stopped: ${countsOf(live)}. History can finish it or undo it.`
        : undefined;
    return (
      <Problem
        error={{
          ...error,
          hint: error.name === 'OutcomeUnknown' ? error.hint : [error.hint, reach].filter(Boolean).join(' '),
        }}
      >
        {inHistory}
      </Problem>
    );
  }
  if (!entry) return live ? <JobProgress entry={live} /> : <Placeholder title="Starting" />;
  const detail =
    entry.problem ??
    (alteredIn(entry.counts) === 0
      ? 'No document was changed.'
      : entry.state === 'pending' && 'It waits in the open transaction.');
  return (
    <Placeholder icon={CircleCheck} title={countsOf(entry)} detail={detail}>
      {inHistory}
      {canUndo(entry) && <Button onClick={leaving(() => void undoWrites([entry]).catch(notifyFailure))}>Undo</Button>}
    </Placeholder>
  );
}
