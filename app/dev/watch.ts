// This is `npm run dev`. It has no development server: the page is built to files and served as in the real app, so the
// same content security policy, sandbox and ban on the network apply, and the real app needs no way to lift them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stopSignals } from '../../main/core/platform/stop-signals';
import manifest from '../../package.json' with { type: 'json' };
import { opensWindow, parseArguments } from '../cli/arguments';
import { startVirtualDisplay } from '../cli/display';
import { electronSwitches, resolveElectron } from '../cli/electron';
import { toElectronArguments } from '../cli/electron-arguments';
import { hasDisplay } from '../cli/has-display';
import { misuse } from '../cli/misuse';
import { printNote, reportFailure } from '../cli/terminal';
import { AppProcess } from './app-process';
import { watchBuilds, type Part } from './watched-builds';

// Unfinished code is kept away from out/ and from the developer's real connections.
const APP_DIR = resolve('.dev');

function writeManifest(): void {
  const { name, productName, version, type, main } = manifest;
  mkdirSync(APP_DIR, { recursive: true });
  writeFileSync(join(APP_DIR, 'package.json'), JSON.stringify({ name, productName, version, type, main }));
}

function showChange(app: AppProcess, parts: Set<Part>): void {
  if (parts.has('main') || !app.running) {
    printNote(app.running ? 'Restarting the app' : 'Starting the app');
    app.restart().catch(reportFailure);
  } else {
    printNote('Reloading the page');
    app.reloadPage();
  }
}

async function watch(typed: readonly string[]): Promise<number> {
  // Of two --profile-dir options the later one counts.
  const args = ['--profile-dir', join(APP_DIR, 'profile'), ...typed];
  if (!opensWindow(parseArguments(args))) throw misuse('npm run dev takes only the arguments of the window.');
  const electron = await resolveElectron();
  writeManifest();
  const display = hasDisplay() ? undefined : await startVirtualDisplay();
  if (display) printNote('There is no display, so the window is on a virtual one.');
  Object.assign(process.env, display?.env);
  let finish = (): void => undefined;
  const finished = new Promise<void>((resolveFinished) => (finish = resolveFinished));
  for (const signal of stopSignals(process.platform)) process.on(signal, finish);
  const app = new AppProcess(electron, [APP_DIR, ...toElectronArguments([...electronSwitches(), ...args])], finish);
  try {
    const stopWatching = await watchBuilds(join(APP_DIR, 'out'), (parts) => showChange(app, parts));
    await finished;
    await stopWatching();
  } finally {
    await app.stop();
    await display?.stop();
  }
  return 0;
}

// The arguments before these are Node, run.mjs and this file.
process.exitCode = await watch(process.argv.slice(3)).catch(reportFailure);
