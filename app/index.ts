// Electron's main process starts here.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { app } from 'electron';
import { mayRunWithoutSandbox } from './app-image';
import { opensWindow, parseArguments } from './cli/arguments';
import type { WindowCommand } from './cli/commands/window';
import { fromElectronArguments, toElectronArguments } from './cli/electron-arguments';
import { hasDisplay } from './cli/has-display';
import { reportFailure } from './cli/terminal';
import { catchLinks } from './links';
import { confinePages, registerScheme, servePages, startFilesDelivered } from './pages';
import { applyStoredTheme } from './theme';
import { openWindow } from './window';

// A page that never loads must not keep the log, the menu and quitting from being set up.
const PAGE_PATIENCE_MS = 1000;

async function start(command: WindowCommand): Promise<void> {
  mkdirSync(command.profileDir, { recursive: true, mode: 0o700 });
  app.setPath('userData', join(command.profileDir, 'chromium'));
  if (!app.requestSingleInstanceLock(command)) {
    if (command.screenshot)
      throw new Error('Sextant is already open on this profile. Close it, or give another --profile-dir.');
    process.stderr.write('sextant: continuing in the window that is already open\n');
    return app.exit(0);
  }
  for (const name of ['disable-background-networking', 'disable-component-update']) app.commandLine.appendSwitch(name);
  registerScheme();
  catchLinks();
  await app.whenReady();
  if (!(await mayRunWithoutSandbox(command))) return app.exit(1);
  applyStoredTheme(command.profileDir);
  confinePages();
  const pagesDir = join(import.meta.dirname, '..', 'renderer');
  servePages(pagesDir);
  const delivered = startFilesDelivered(pagesDir);
  const shown = openWindow(import.meta.dirname);
  // Loading the driver holds this thread, so it waits until the page has something to do meanwhile.
  await Promise.race([delivered, delay(PAGE_PATIENCE_MS)]);
  await (await import('./run')).runApp(command, import.meta.dirname, shown);
}

async function main(): Promise<void> {
  const args = fromElectronArguments(process.argv, Boolean(process.defaultApp));
  const command = parseArguments(args, process.cwd(), app.getVersion());
  if (!opensWindow(command)) {
    app.dock?.hide();
    return app.exit(await command.run());
  }
  if (hasDisplay()) return start(command);
  // The packaged command comes here with no display, and starts the app again on a virtual one.
  const again = args.filter((arg) => !/^--(ozone-platform=headless|disable-gpu)$/.test(arg));
  app.exit(
    await (
      await import('./cli/runners/window')
    ).runWindow(command, () => Promise.resolve([process.execPath, ...toElectronArguments(again)])),
  );
}

// Electron is not ready until this module has finished loading, so nothing is awaited here.
main().catch((error: unknown) => app.exit(reportFailure(error)));
