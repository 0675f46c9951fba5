import { resolve } from 'node:path';
import { Command } from 'commander';
import { expectWords, parseDataArguments, URI_HELP } from './data-arguments';
import type { CommandDefinition, HeadlessCommand } from './definition';

function declare(): Command {
  return new Command('restore')
    .summary('create a dump’s collections in a database')
    .description('Create the collections of a dump in a database.')
    .argument('<URI>', URI_HELP)
    .argument('<DB>', 'the database to create them in')
    .argument('<DIR>', 'the folder of the dump');
}

function read(args: readonly string[], cwd: string): HeadlessCommand {
  const { words } = parseDataArguments(declare(), args);
  const [uri, database, dir] = expectWords(words, 'restore URI DB DIR');
  const request = { uri, database, path: resolve(cwd, dir) };
  return { name: 'restore', ...request, run: async () => (await import('../runners/restore')).run(request) };
}

export const restoreCommand: CommandDefinition = { declare, read };
