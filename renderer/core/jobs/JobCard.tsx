import { CircleAlert, CircleCheck, CircleStop, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { describeCounts, describeOutcome, isActive, type JobState } from '../../../shared/jobs/job';
import { formatCount } from '../../../shared/quantities';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Notes, Problem, ProgressBar, Spinner } from '../../ui/states';
import { notifyFailure } from '../../ui/toasts';
import './jobs.css';
import { useOnShow } from './job-store';

function RejectedRecords({ job: { id, rejects, rejectFiles, counts } }: { job: JobState }): ReactNode {
  const more = (counts.rejected ?? 0) - rejects.length;
  return (
    <>
      <ul className="box job-rejects selectable" aria-label="Rejected" tabIndex={0}>
        {rejects.map(({ place, cause }, index) => (
          <li key={index}>
            <strong>{place}</strong> {cause}
          </li>
        ))}
        {more > 0 && <li className="muted">and {formatCount(more)} more</li>}
      </ul>
      <div className="row small">
        <span className="grow muted selectable job-path">All of them are in {rejectFiles.join(', ')}</span>
        <Button compact icon={FolderOpen} onClick={() => void call('jobs.revealRejects', { id }).catch(notifyFailure)}>
          Show the file
        </Button>
      </div>
    </>
  );
}

function JobStateIcon({ job }: { job: JobState }): ReactNode {
  if (isActive(job)) return <Spinner />;
  if (job.state === 'stopped') return <CircleStop className="muted" />;
  return job.error ? (
    <CircleAlert className="failed" />
  ) : job.counts.rejected ? (
    <CircleAlert className="waiting" />
  ) : (
    <CircleCheck className="ok" />
  );
}

export function JobCard({ job }: { job: JobState }): ReactNode {
  useOnShow(job.id);
  const { id, title, state, progress, step, error } = job;
  const active = isActive(job);
  return (
    <section className="job" aria-label={title}>
      <div className="row">
        <JobStateIcon job={job} />
        <h3 className="grow clip" title={title}>
          {title}
        </h3>
        {active && (
          <Button
            compact
            disabled={state === 'stopping'}
            onClick={() => void call('jobs.stop', { id }).catch(notifyFailure)}
          >
            {state === 'stopping' ? 'Stopping…' : 'Stop'}
          </Button>
        )}
      </div>
      {active && progress !== undefined && (
        <div className="row">
          <ProgressBar label="Progress" done={Math.floor(progress * 100)} total={100} />
          <span className="muted small">{Math.floor(progress * 100)}%</span>
        </div>
      )}
      <p className="selectable" role={active ? undefined : 'status'} aria-label={active ? undefined : 'Outcome'}>
        {active ? [step, describeCounts(job)].filter(Boolean).join(' · ') || 'Working…' : describeOutcome(job)}
      </p>
      {error && <Problem error={error} />}
      <Notes notes={job.notes} />
      {job.rejects.length > 0 && <RejectedRecords job={job} />}
    </section>
  );
}
