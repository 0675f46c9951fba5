import type { Command, WindowCommand } from './arguments';
import { USAGE } from './usage';

/** Every command but the window, under Node or inside the packaged app. Returns the exit code. */
export async function runHeadless(command: Exclude<Command, WindowCommand>, version: string): Promise<number> {
  switch (command.name) {
    case 'help':
    case 'version':
      process.stdout.write(command.name === 'help' ? USAGE : `${version}\n`);
      return 0;
    case 'playground':
      return (await import('./runners/playground')).runPlayground(command.profileDir, command.sharded);
    default:
      return (await import('./runners/connection')).runData(command);
  }
}
