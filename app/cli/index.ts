#!/usr/bin/env node
import { join } from 'node:path';
import { opensWindow, parseArguments } from './arguments';
import { toElectronArguments } from './electron-arguments';
import { reportFailure } from './terminal';

async function run(argv: string[]): Promise<number> {
  const command = parseArguments(argv);
  if (!opensWindow(command)) return command.run();
  const [{ runWindow }, { electronSwitches, resolveElectron }] = await Promise.all([
    import('./runners/window'),
    import('./electron'),
  ]);
  // The built command lies two levels below the app's folder.
  return runWindow(command, async () => [
    await resolveElectron(),
    join(import.meta.dirname, '..', '..'),
    ...toElectronArguments([...electronSwitches(), ...argv]),
  ]);
}

// A reader such as `head` may close the pipe before the end.
process.stdout.on('error', () => undefined);
process.exitCode = await run(process.argv.slice(2)).catch(reportFailure);
