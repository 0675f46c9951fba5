import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { parseNamespace } from '../../../shared/query/target';
import { misuse } from '../misuse';
import { isUri } from './data-arguments';
import type { CommandDefinition } from './definition';
import { parseWindowArguments, profileDirFrom } from './window-arguments';

/** This holds only data, because a second `sextant` hands it to the window that is already open. */
export interface WindowCommand {
  name: 'window';
  uri?: string;
  /** A link fills the connection form, and nothing is saved or connected to. */
  link?: string;
  playground: boolean;
  open?: { database: string; collection: string };
  profileDir: string;
  screenshot?: string;
}

interface Flags {
  playground?: true;
  open?: string;
  profileDir?: string;
  screenshot?: string;
  sharded?: true;
}

function declare(): Command {
  return new Command('sextant')
    .description('Sextant, a desktop explorer for MongoDB. Without a command it opens the window.')
    .usage('[URI] [options]\n       sextant COMMAND ...')
    .argument('[URI]', 'connect to it; leave the password out to be asked for it')
    .option('--playground', 'connect to the local playground')
    .option('--open <DB.COLLECTION>', 'open a collection')
    .option('--profile-dir <DIR>', 'keep connections, tabs and the playground in DIR')
    .option('--screenshot <FILE>', 'wait for the first documents, write a PNG and exit')
    .option('--link <URI>', 'fill the connection form, and connect to nothing; it comes last')
    .option('--version', 'print the version')
    .addOption(new Option('--sharded').hideHelp())
    .addHelpText('after', '\nEach command has its own --help.')
    .addHelpText('after', 'Chromium switches, such as --remote-debugging-port=9222, pass through.');
}

function namespaceToOpen(text: string): WindowCommand['open'] {
  const namespace = parseNamespace(text);
  if (!namespace) throw misuse(`--open takes DB.COLLECTION, such as shop.orders, and not "${text}".`);
  return namespace;
}

function read(args: readonly string[], cwd: string): WindowCommand {
  // A link is read before this, and only as two arguments, so here it would be accepted and then ignored.
  if (args.some((arg) => arg.startsWith('--link='))) throw misuse('There is no option --link.');
  const { word: uri, options } = parseWindowArguments<Flags>(declare(), args);
  if (options.sharded)
    throw misuse('--sharded goes with "sextant playground", which prints a URI to open in the window.');
  // The word is not repeated, because it may be a mistyped URI with a password.
  if (uri !== undefined && !isUri(uri))
    throw misuse('Expected a command, or a connection string that starts with mongodb:// or mongodb+srv://.');
  if (uri !== undefined && options.playground) throw misuse('Give a connection string or --playground, not both.');
  return {
    name: 'window',
    uri,
    playground: options.playground ?? false,
    open: options.open === undefined ? undefined : namespaceToOpen(options.open),
    profileDir: profileDirFrom(options.profileDir, cwd),
    screenshot: options.screenshot && resolve(cwd, options.screenshot),
  };
}

export const windowCommand: CommandDefinition<WindowCommand> = { declare, read };
