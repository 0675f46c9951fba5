/**
 * Returns the signals with which a terminal or the system asks a program to stop. On Windows, SIGHUP is a closed
 * console.
 */
export function stopSignals(platform: NodeJS.Platform): NodeJS.Signals[] {
  return ['SIGINT', 'SIGTERM', 'SIGHUP', ...(platform === 'win32' ? (['SIGBREAK'] as const) : [])];
}

// Where `sh` is bash, as on macOS, one Ctrl-C under npm arrives twice: from the terminal, and passed on by npm.
const SAME_PRESS_MS = 500;

/** Calls `stop` at the first request to stop, and `insist` at each later one. */
export function onStopRequests(stop: () => void, insist: () => void, source: NodeJS.EventEmitter = process): void {
  let firstAt: number | undefined;
  const request = (): void => {
    if (firstAt === undefined) {
      firstAt = Date.now();
      stop();
    } else if (Date.now() - firstAt > SAME_PRESS_MS) insist();
  };
  for (const signal of stopSignals(process.platform)) source.on(signal, request);
}
