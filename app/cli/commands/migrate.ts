import { resolve } from 'node:path';
import { Command } from 'commander';
import { DEFAULT_GROUP } from '../../../shared/migrations/status';
import { misuse } from '../misuse';
import type { MigrateAction, MigrateRequest } from '../runners/migrate';
import { expectWords, oneOf, parseDataArguments, URI_HELP } from './data-arguments';
import type { CommandDefinition, HeadlessCommand } from './definition';

const ACTIONS = ['status', 'up', 'down', 'mark', 'adopt', 'ignore'] as const;
type ActionName = (typeof ACTIONS)[number];

interface Flags {
  db?: string;
  group?: string;
  dryRun?: true;
}

const ACTIONS_HELP = `
Actions:
  status URI DIR                        list the migrations and their states
  up URI DIR                            apply the pending migrations
  down URI DIR                          revert the last batch
  mark URI DIR VERSION applied|pending  change the record, and run nothing
  adopt URI DIR [VERSION|none]          take over what golang-migrate or
                                        migrate-mongo has applied
  ignore URI DIR                        say that such a tool’s record belongs
                                        to another folder`;

function declare(): Command {
  return new Command('migrate')
    .summary('show, apply or revert a folder of migrations')
    .description('Show, apply or revert a folder of migrations.')
    .argument('<ACTION>', ACTIONS.join(', '))
    .argument('<URI>', URI_HELP)
    .argument('<DIR>', 'the folder of VERSION_name.up.json files')
    .option('--db <NAME>', 'the database, in place of the URI’s')
    .option('--group <NAME>', 'for several folders in one database')
    .option('--dry-run', 'print the commands of up or down, and run none')
    .addHelpText('after', ACTIONS_HELP);
}

function formOf(action: ActionName, wordCount: number): string {
  const form = `migrate ${action} URI DIR`;
  if (action === 'mark') return `${form} VERSION applied|pending`;
  return action === 'adopt' && wordCount > 3 ? `${form} VERSION` : form;
}

function actionFrom(action: ActionName, [givenVersion, state]: readonly string[], dryRun: boolean): MigrateAction {
  if (action === 'up' || action === 'down') return { action, dryRun };
  if (dryRun) throw misuse('--dry-run goes with up or down.');
  if (action === 'status' || action === 'ignore') return { action };
  const version = givenVersion?.replace(/^0+(?=\d)/, '');
  if (action === 'adopt') return { action, version };
  return { action, version: version ?? '', as: oneOf('sextant migrate mark', ['applied', 'pending'], state ?? '') };
}

function read(args: readonly string[], cwd: string): HeadlessCommand {
  const { words, options: flags } = parseDataArguments<Flags>(declare(), args);
  const action = oneOf('sextant migrate', ACTIONS, words[0] ?? '');
  const [, uri, dir, ...rest] = expectWords(words, formOf(action, words.length));
  const request: MigrateRequest = {
    uri,
    path: resolve(cwd, dir),
    database: flags.db,
    group: flags.group ?? DEFAULT_GROUP,
    ...actionFrom(action, rest, flags.dryRun ?? false),
  };
  return { name: 'migrate', ...request, run: async () => (await import('../runners/migrate')).run(request) };
}

export const migrateCommand: CommandDefinition = { declare, read };
