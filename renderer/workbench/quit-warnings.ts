// What quitting would lose. Everything else is on disk, or can be finished from History.
import { isActive } from '../../shared/jobs/job';
import { clip } from '../../shared/syntax/preview';
import { useJobs } from '../core/jobs/job-store';
import { useWorkspace } from '../core/tabs/tab-store';
import { isPending, useHistory } from '../core/write-history/history-store';
import { hasEditsTooLargeToStore } from '../features/documents/unsaved-edits';
import { useProfiled } from '../features/profiler/profiler-store';
import { call } from '../ipc';
import { notifyFailure } from '../ui/toasts';

const LISTED_JOBS = 5;

function losses(): string[] {
  const unkept = useWorkspace.getState().tabs.some((tab) => tab.kind === 'collection' && hasEditsTooLargeToStore(tab));
  return [
    ...(unkept ? ['Unsaved changes that are too large to be kept will be lost.'] : []),
    ...(useHistory.getState().entries.some(isPending) ? ['The open transaction will be aborted.'] : []),
    ...(useProfiled.getState().changed.length > 0 ? ['Profiling will be put back as it was.'] : []),
    ...useJobs
      .getState()
      .jobs.filter(isActive)
      .slice(0, LISTED_JOBS)
      .map(({ title }) => `${clip(title, 150)} will be stopped.`),
  ];
}

export function reportWhatIsAtStake(): void {
  let reported: string | undefined;
  const report = (): void => {
    const now = losses();
    if (now.join() !== reported) call('launch.atStake', now).catch(notifyFailure);
    reported = now.join();
  };
  useWorkspace.subscribe(report);
  useHistory.subscribe(report);
  useProfiled.subscribe(report);
  useJobs.subscribe(report);
  report();
}
