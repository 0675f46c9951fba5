import { useState, type ReactNode } from 'react';
import { isActive } from '../../../shared/jobs/job';
import { Button } from '../../ui/Button';
import { Dialog, SubmitButtons } from '../../ui/Dialog';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { useJobs } from './job-store';
import { JobCard } from './JobCard';

interface Props {
  title: string;
  width?: number;
  action: string;
  danger?: boolean;
  disabled?: boolean;
  /** The reason why the job cannot be started now, whatever is filled in. */
  barred?: string;
  /** The note stands beside the buttons. */
  note?: ReactNode;
  /** Resolves with the job's id, or with undefined if the user cancelled. */
  start: () => Promise<string | undefined>;
  close: () => void;
  children: ReactNode;
}

/** A form that starts a job, and then shows it. Closing the dialog leaves the job running. */
export function JobDialog({
  title,
  width = 560,
  action,
  danger,
  disabled,
  barred,
  note,
  start,
  close,
  children,
}: Props): ReactNode {
  const [id, setId] = useState<string>();
  const job = useJobs(({ jobs }) => jobs.find((one) => one.id === id));
  const { run, running, error } = useAction(() => start().then(setId));
  if (job) {
    const footer = (
      <>
        {job.state === 'failed' && <Button onClick={() => setId(undefined)}>Back</Button>}
        <Button autoFocus type="submit" tone={isActive(job) ? 'plain' : 'primary'}>
          {isActive(job) ? 'Continue in the background' : 'Done'}
        </Button>
      </>
    );
    return (
      <Dialog key="job" title={title} width={Math.min(width, 640)} onClose={close} onSubmit={close} footer={footer}>
        <JobCard job={job} />
      </Dialog>
    );
  }
  const footer = (
    <>
      {note}
      <SubmitButtons label={action} danger={danger} disabled={disabled || running} onCancel={close} />
    </>
  );
  return (
    <Dialog
      key="form"
      title={title}
      width={width}
      onClose={close}
      onSubmit={() => disabled || run()}
      barred={barred}
      footer={footer}
    >
      {children}
      {error && <Problem error={error} />}
    </Dialog>
  );
}
