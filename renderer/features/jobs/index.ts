import { isActive } from '../../../shared/jobs/job';
import { clip } from '../../../shared/syntax/preview';
import { useJobs } from '../../core/jobs/job-store';
import { registerFeature } from '../../core/registry/registry';
import { JobsStatus } from './JobsStatus';

const LISTED_JOBS = 5;
const TITLE_CHARS = 150;

function readQuitWarnings(): string[] {
  const running = useJobs.getState().jobs.filter(isActive);
  return running.slice(0, LISTED_JOBS).map(({ title }) => `${clip(title, TITLE_CHARS)} will be stopped.`);
}

registerFeature({
  widgets: [{ slot: 'statusBarRight', order: 30, View: JobsStatus }],
  quitWarnings: [{ stores: [useJobs], read: readQuitWarnings }],
});
