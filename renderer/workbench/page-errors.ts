import { codeLocationsOf } from '../../shared/app-log/code-locations';
import { isCancelled } from '../../shared/errors';
import { call } from '../ipc';

const NAME_CHARS = 60;

/** Only the error's name and its places in the code leave the page. */
function logPageError(error: unknown): void {
  if (isCancelled(error)) return;
  const name = error instanceof Error ? error.name.slice(0, NAME_CHARS) : 'Error';
  // A failure to log must not be logged in its turn.
  call('launch.pageError', { name, places: codeLocationsOf(error) }).catch(() => undefined);
}

/** React calls this, because it tells nobody else of an error that a boundary has caught. */
export function logCaughtError(error: unknown): void {
  console.error(error);
  logPageError(error);
}

export function logUncaughtErrors(): void {
  // Chromium also reports a busy ResizeObserver here, with no error.
  window.addEventListener('error', ({ error }) => {
    if (error) logPageError(error);
  });
  window.addEventListener('unhandledrejection', ({ reason }) => logPageError(reason));
}
