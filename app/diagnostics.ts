// This file logs what only Electron knows, and gives the Help menu its ways to hand the log over.
import { app, clipboard, dialog, type BrowserWindow } from 'electron';
import type { AppLog } from '../main/app-log/app-log';
import { logThrown } from '../main/app-log/watch';

/** Returns the first lines of the diagnostics, and of each run in the log. */
export function describeShell(): string[] {
  const { electron, chrome } = process.versions;
  const sandbox = app.commandLine.hasSwitch('no-sandbox') ? 'off' : 'on';
  return [
    `Sextant ${app.getVersion()}, ${app.isPackaged ? 'packaged' : 'not packaged'}`,
    `Electron ${electron}, Chromium ${chrome}, sandbox ${sandbox}`,
  ];
}

export function logShell(log: AppLog, { webContents }: BrowserWindow): void {
  log.info(`Started: ${describeShell().join('; ')}; ${process.platform} ${process.arch}`);
  // Unlike a handler, a monitor leaves Electron's own error dialog in place.
  process.on('uncaughtExceptionMonitor', (error) => logThrown(log, 'Uncaught in the main process', error));
  process.on('unhandledRejection', (error) => {
    logThrown(log, 'Unhandled rejection in the main process', error);
    // A listener turns off Node's own warning, so the error is printed here.
    console.error('sextant: unhandled rejection:', error instanceof Error ? error.stack : error);
  });
  webContents.on('render-process-gone', (_, { reason, exitCode }) => {
    if (reason !== 'clean-exit') log.error(`The page's process ended: ${reason}, code ${exitCode}`);
  });
  webContents.on('unresponsive', () => log.error('The page stopped responding'));
  webContents.on('responsive', () => log.info('The page responds again'));
  app.on('child-process-gone', (_, { type, reason, exitCode }) => {
    if (reason !== 'clean-exit') log.error(`Chromium's ${type} process ended: ${reason}, code ${exitCode}`);
  });
}

/** This works without the page, which may be what has failed. */
export async function copyDiagnostics(window: BrowserWindow, report: string): Promise<void> {
  await clipboard.writeText(report);
  await dialog.showMessageBox(window, {
    type: 'info',
    message: 'The diagnostics are on the clipboard.',
    detail: 'They give versions, topology and recent errors, and no passwords, hosts, names or documents.',
    buttons: ['OK'],
  });
}
