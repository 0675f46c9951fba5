import { Command, Option } from 'commander';
import { misuse } from '../misuse';
import type { CommandDefinition, HeadlessCommand } from './definition';
import { parseWindowArguments, profileDirFrom } from './window-arguments';

interface Flags {
  profileDir?: string;
  sharded?: true;
}

/** These are declared so that their refusal can say why. */
const WINDOW_OPTIONS = ['--playground', '--open <DB.COLLECTION>', '--screenshot <FILE>'];

function declare(): Command {
  const command = new Command('playground')
    .summary('run the local replica set with no window')
    .description('Run the local replica set with no window. It prints its URI, and runs until Ctrl-C.')
    .option('--sharded', 'run the shop on two shards instead, and print the router’s URI')
    .option('--profile-dir <DIR>', 'keep the playground in DIR');
  for (const flags of WINDOW_OPTIONS) command.addOption(new Option(flags).hideHelp());
  return command;
}

function read(args: readonly string[], cwd: string): HeadlessCommand {
  const command = declare();
  const { word, options } = parseWindowArguments<Flags>(command, args);
  if (word !== undefined) throw misuse('Expected at most one connection string or command.');
  const forWindow = command.options.find((option) => option.hidden && option.attributeName() in options);
  if (forWindow) throw misuse(`sextant playground has no window, so ${forWindow.long} does not apply.`);
  const request = { profileDir: profileDirFrom(options.profileDir, cwd), sharded: options.sharded ?? false };
  return { name: 'playground', ...request, run: async () => (await import('../runners/playground')).run(request) };
}

export const playgroundCommand: CommandDefinition = { declare, read };
