import { resolve } from 'node:path';
import { defaultProfileDir } from '../../main/core/storage/profile-dir';
import { parseNamespace } from '../../shared/query/target';
import { dataParsers, type DataCommand } from './data-arguments';
import { isChromiumSwitch } from './electron-arguments';
import { misuse } from './usage';

export interface WindowCommand {
  name: 'window';
  uri?: string;
  /** It fills the form, and nothing is saved or connected to. */
  link?: string;
  playground: boolean;
  open?: { database: string; collection: string };
  profileDir: string;
  screenshot?: string;
}

export interface PlaygroundCommand {
  name: 'playground';
  profileDir: string;
  sharded: boolean;
}

export type Command = WindowCommand | PlaygroundCommand | { name: 'help' } | { name: 'version' } | DataCommand;

const VALUE_OPTIONS = ['--open', '--profile-dir', '--screenshot'];

function namespaceToOpen(text: string): WindowCommand['open'] {
  const namespace = parseNamespace(text);
  if (!namespace) throw misuse(`--open takes DB.COLLECTION, such as shop.orders, and not "${text}".`);
  return namespace;
}

export function parseArguments(argv: readonly string[], cwd: string = process.cwd()): Command {
  // What follows comes from a web page, so none of it is read as an option.
  const linkAt = argv.indexOf('--link');
  if (linkAt >= 0) {
    const before = parseArguments(argv.slice(0, linkAt), cwd);
    if (before.name !== 'window') throw misuse('--link opens the window, and goes with no other command.');
    return { ...before, link: argv.slice(linkAt + 1).find((arg) => /^mongodb(\+srv)?:\/\//.test(arg)) };
  }
  if (argv.includes('--help') || argv.includes('-h')) return { name: 'help' };
  if (argv.includes('--version')) return { name: 'version' };
  const first = argv.findIndex((arg) => !isChromiumSwitch(arg));
  const parseData = dataParsers.get(argv[first] ?? '');
  if (parseData) return parseData(argv.slice(first + 1), cwd);
  const values = new Map<string, string>();
  const words: string[] = [];
  const rest = [...argv];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [option = '', inline] = arg.split(/=(.*)/s);
    if (VALUE_OPTIONS.includes(option)) {
      const value = inline ?? rest.shift();
      if (!value || value.startsWith('--')) throw misuse(`${option} needs a value.`);
      values.set(option, value);
    } else if (arg === '--playground' || arg === '--sharded') values.set(arg, '');
    else if (!arg.startsWith('-')) words.push(arg);
    else if (!isChromiumSwitch(arg)) throw misuse(`There is no option ${option}.`);
  }
  const profileDir = resolve(cwd, values.get('--profile-dir') ?? defaultProfileDir());
  const [word] = words;
  if (words.length > 1) throw misuse('Expected at most one connection string or command.');
  if (word === 'playground') {
    const other = [...values.keys()].find((option) => option !== '--profile-dir' && option !== '--sharded');
    if (other) throw misuse(`sextant playground has no window, so ${other} does not apply.`);
    return { name: 'playground', profileDir, sharded: values.has('--sharded') };
  }
  if (values.has('--sharded'))
    throw misuse('--sharded goes with "sextant playground", which prints a URI to open in the window.');
  if (word !== undefined && !/^mongodb(\+srv)?:\/\//.test(word)) {
    // The word is not repeated: it may be a mistyped URI with a password.
    throw misuse('Expected a command, or a connection string that starts with mongodb:// or mongodb+srv://.');
  }
  if (word !== undefined && values.has('--playground'))
    throw misuse('Give a connection string or --playground, not both.');
  const [open, screenshot] = [values.get('--open'), values.get('--screenshot')];
  return {
    name: 'window',
    uri: word,
    playground: values.has('--playground'),
    open: open === undefined ? undefined : namespaceToOpen(open),
    profileDir,
    screenshot: screenshot && resolve(cwd, screenshot),
  };
}
