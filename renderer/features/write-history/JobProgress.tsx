import { stopJobOfWrite } from '../../core/jobs/job-store';
import type { ReactNode } from 'react';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { progressOf } from '../../core/write-history/describe-write';
import { Button } from '../../ui/Button';
import { ProgressBar, Spinner } from '../../ui/states';
import { notifyFailure } from '../../ui/toasts';
import './history.css';

export function JobProgress({ entry }: { entry: HistoryEntry }): ReactNode {
  const { label, done, total } = progressOf(entry);
  return (
    <div className="row job-progress">
      <Spinner />
      <span>{label}</span>
      {total ? <ProgressBar label="Progress" done={done} total={total} /> : <span className="grow" />}
      <Button compact onClick={() => void stopJobOfWrite(entry.id).catch(notifyFailure)}>
        Stop
      </Button>
    </div>
  );
}
