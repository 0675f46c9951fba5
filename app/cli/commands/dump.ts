import { resolve } from 'node:path';
import { Command } from 'commander';
import { expectWords, parseDataArguments, URI_HELP } from './data-arguments';
import type { CommandDefinition, HeadlessCommand } from './definition';

function declare(): Command {
  return new Command('dump')
    .summary('write a database in mongodump’s layout')
    .description('Write a database to DIR/DB, in mongodump’s layout.')
    .argument('<URI>', URI_HELP)
    .argument('<DB>', 'the database to read')
    .argument('<DIR>', 'the folder to write in')
    .option('--gzip', 'compress each file');
}

function read(args: readonly string[], cwd: string): HeadlessCommand {
  const { words, options } = parseDataArguments<{ gzip?: true }>(declare(), args);
  const [uri, database, dir] = expectWords(words, 'dump URI DB DIR');
  const request = { uri, database, path: resolve(cwd, dir), gzip: options.gzip ?? false };
  return { name: 'dump', ...request, run: async () => (await import('../runners/dump')).run(request) };
}

export const dumpCommand: CommandDefinition = { declare, read };
