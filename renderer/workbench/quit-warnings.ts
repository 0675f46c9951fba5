import { onListChange, registered } from '../core/registry/registry';
import { call } from '../ipc';
import { notifyFailure } from '../ui/toasts';

/** Keeps the main process told of what quitting would lose, so that it can ask even when the page has hung. */
export function reportQuitWarnings(): void {
  const lists = registered('quitWarnings');
  let reported: string | undefined;
  const report = (): void => {
    const warnings = lists.flatMap(({ read }) => read());
    if (warnings.join() !== reported) call('launch.quitWarnings', warnings).catch(notifyFailure);
    reported = warnings.join();
  };
  onListChange(lists, report);
  report();
}
