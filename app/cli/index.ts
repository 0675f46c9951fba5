#!/usr/bin/env node
import manifest from '../../package.json' with { type: 'json' };
import { parseArguments, USAGE } from './arguments';
import { reportFailure } from './failure';

async function run(argv: string[]): Promise<number> {
  const command = parseArguments(argv);
  switch (command.name) {
    case 'help':
    case 'version':
      process.stdout.write(command.name === 'help' ? USAGE : `${manifest.version}\n`);
      return 0;
    case 'playground':
      return (await import('./playground')).runPlayground(command.profileDir);
    case 'window':
      return (await import('./window')).runWindow(command, argv, import.meta.dirname);
  }
}

process.exitCode = await run(process.argv.slice(2)).catch(reportFailure);
