import type { ReactNode } from 'react';
import { Dialog } from '../../ui/Dialog';
import { useJobs } from './job-store';
import { JobCard } from './JobCard';

export default function JobsDialog({ close }: { close: () => void }): ReactNode {
  const { jobs } = useJobs();
  return (
    <Dialog title="Jobs" width={640} onClose={close}>
      <div className="stack job-list" role="group" aria-label="Jobs" tabIndex={0}>
        {jobs.map((job) => (
          <JobCard key={job.id} job={job} />
        ))}
      </div>
    </Dialog>
  );
}
