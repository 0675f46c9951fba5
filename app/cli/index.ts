#!/usr/bin/env node
import { parseArguments } from './arguments';
import { reportFailure } from './failure';
import { runHeadless } from './headless';

async function run(argv: string[]): Promise<number> {
  const command = parseArguments(argv);
  return command.name === 'window'
    ? (await import('./window')).runWindow(command, argv, import.meta.dirname)
    : runHeadless(command);
}

// A reader such as `head` may close the pipe before the end.
process.stdout.on('error', () => undefined);
process.exitCode = await run(process.argv.slice(2)).catch(reportFailure);
