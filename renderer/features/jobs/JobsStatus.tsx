import { ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { isActive } from '../../../shared/jobs/job';
import { plural } from '../../../shared/quantities';
import { showJobs, useJobs } from '../../core/jobs/job-store';
import { Spinner } from '../../ui/states';

export function JobsStatus(): ReactNode {
  const { jobs } = useJobs();
  if (jobs.length === 0) return null;
  const active = jobs.filter(isActive);
  const progress = active.length === 1 ? active[0]?.progress : undefined;
  return (
    <button
      type="button"
      className="status-item"
      aria-label="Jobs"
      title={active.map(({ title }) => title).join('\n') || 'Finished jobs'}
      onClick={showJobs}
    >
      {active.length > 0 ? <Spinner /> : <ListChecks />}
      {active.length > 0 ? plural(active.length, 'job') : 'Jobs'}
      {progress !== undefined && ` · ${Math.floor(progress * 100)}%`}
    </button>
  );
}
