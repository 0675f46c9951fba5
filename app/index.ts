// The entry of Electron's main process.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';
import { parseArguments, type WindowCommand } from './cli/arguments';
import { reportFailure } from './cli/failure';
import { registerScheme } from './pages';

function ownArguments(): string[] {
  const args = process.argv.slice(1);
  // Run from a checkout, Electron's first plain argument is the app's folder.
  return process.defaultApp
    ? args.toSpliced(
        args.findIndex((arg) => !arg.startsWith('-')),
        1,
      )
    : args;
}

async function openWindow(command: WindowCommand): Promise<void> {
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
  const [{ runApp }] = await Promise.all([import('./run'), app.whenReady()]);
  await runApp(command, import.meta.dirname);
}

async function main(): Promise<void> {
  const command = parseArguments(ownArguments());
  if (command.name === 'window') return openWindow(command);
  app.exit(await (await import('./cli/headless')).runHeadless(command));
}

// Electron is not ready until this module has finished loading, so nothing is awaited here.
main().catch((error: unknown) => app.exit(reportFailure(error)));
