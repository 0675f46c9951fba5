// What quitting would lose. Everything else is on disk, or can be finished from History.
import { hasUnkept } from '../editing/store';
import { isPending, useHistory } from '../history/store';
import { call } from '../ipc';
import { notifyFailure } from '../ui/toasts';
import { useWorkspace } from '../workspace/store';

function losses(): string[] {
  const unkept = useWorkspace.getState().tabs.some((tab) => tab.kind === 'collection' && hasUnkept(tab));
  return [
    ...(unkept ? ['Unsaved changes that are too large to be kept will be lost.'] : []),
    ...(useHistory.getState().entries.some(isPending) ? ['The open transaction will be aborted.'] : []),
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
  report();
}
