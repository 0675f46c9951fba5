/** The signals with which a terminal or the system asks a program to stop. On Windows, SIGHUP is a closed console. */
export function stopSignals(platform: NodeJS.Platform): NodeJS.Signals[] {
  return ['SIGINT', 'SIGTERM', 'SIGHUP', ...(platform === 'win32' ? (['SIGBREAK'] as const) : [])];
}
