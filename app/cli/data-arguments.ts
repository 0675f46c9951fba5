// The commands that move data and open no window.
import { resolve } from 'node:path';
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { isTimeZone } from '../../shared/bson/date';
import { messageOf } from '../../shared/errors';
import { formatOfFile, type ExportOptions } from '../../shared/export/options';
import {
  columnTypes,
  dateOrders,
  decimalMarks,
  emptyCells,
  importFormats,
  writeModes,
  type ColumnChoice,
  type ReadOptions,
  type WriteMode,
} from '../../shared/import/options';
import { DEFAULT_GROUP } from '../../shared/migrations/status';
import { emptyDraft, type QueryDraft } from '../../shared/query/draft';
import { parseNamespace } from '../../shared/query/target';
import { misuse } from './usage';

interface Namespace {
  database: string;
  collection: string;
}

type MigrateAction =
  | { action: 'status' }
  | { action: 'ignore' }
  | { action: 'adopt'; version?: string }
  | { action: 'up' | 'down'; dryRun: boolean }
  | { action: 'mark'; version: string; as: 'applied' | 'pending' };

export type DataCommand = { uri: string; path: string } & (
  | { name: 'import'; namespace: Namespace; options: ReadOptions; how: WriteMode; preview: boolean }
  | { name: 'export'; namespace: Namespace; options: ExportOptions; draft: QueryDraft; pipeline?: string }
  | { name: 'dump'; database: string; gzip: boolean }
  | { name: 'restore'; database: string }
  | ({ name: 'migrate'; database?: string; group: string } & MigrateAction)
);

interface Given {
  words: string[];
  text: (name: string) => string | undefined;
  all: (name: string) => string[];
  flag: (name: string) => boolean;
}

function read(args: string[], texts: string, flags: string): Given {
  const options: ParseArgsConfig['options'] = {};
  for (const name of texts.split(' ').filter(Boolean)) options[name] = { type: 'string', multiple: true };
  for (const name of flags.split(' ').filter(Boolean)) options[name] = { type: 'boolean', multiple: true };
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    const all = (name: string): string[] => ((values as Record<string, unknown[]>)[name] ?? []).map(String);
    return { words: positionals, all, text: (name) => all(name).at(-1), flag: (name) => all(name).length > 0 };
  } catch (error) {
    const unknown = /^Unknown option '([^']*)'/.exec(messageOf(error))?.[1];
    throw misuse(unknown ? `There is no option ${unknown} here.` : (messageOf(error).split('\n')[0] ?? ''));
  }
}

function oneOf<T extends string>(what: string, allowed: readonly T[], given: string | undefined): T | undefined {
  const found = allowed.find((one) => one.toLowerCase() === given?.toLowerCase());
  if (given !== undefined && !found) throw misuse(`${what} takes ${allowed.join(', ')}.`);
  return found;
}

/** The words are not repeated in a message: one may be a URI with a password. */
function expectWords(words: readonly string[], form: string): [string, string, string, ...string[]] {
  if (words.length !== form.split(' ').length - 1) throw misuse(`Expected sextant ${form}.`);
  if (!/^mongodb(\+srv)?:\/\//.test(words[form.split(' ').indexOf('URI') - 1] ?? ''))
    throw misuse(`In sextant ${form}, the URI starts with mongodb:// or mongodb+srv://.`);
  if (words.filter((word) => /^mongodb(\+srv)?:\/\//.test(word)).length > 1)
    throw misuse(`sextant ${form} takes only one URI.`);
  return words as [string, string, string];
}

function namespaceFrom(text: string): Namespace {
  const namespace = parseNamespace(text);
  if (!namespace) throw misuse('Name the collection as DB.COLLECTION, such as shop.orders.');
  return namespace;
}

function delimiterFrom(text: string | undefined): string | undefined {
  const delimiter = text === 'tab' || text === '\\t' ? '\t' : text;
  if (delimiter !== undefined && !/^[^"\r\n]$/.test(delimiter))
    throw misuse('--delimiter takes one character, or tab.');
  return delimiter;
}

function columnChoice(text: string): ColumnChoice {
  const [, name, type] = /^(.+)=(\w+)$/s.exec(text) ?? [];
  if (!name) throw misuse('--type takes COLUMN=TYPE, such as zip=string.');
  return { name, type: oneOf('--type', columnTypes, type) };
}

function parseImport(args: string[], cwd: string): DataCommand {
  const { words, text, all, flag } = read(
    args,
    'mode key format encoding delimiter header-line type date-order decimal time-zone empty',
    'preview short-rows keep-apostrophes',
  );
  const [uri, namespace, path] = expectWords(words, 'import URI DB.COLLECTION FILE');
  const [headerLine, timeZone, key] = [text('header-line'), text('time-zone'), text('key')];
  const mode = oneOf('--mode', writeModes, text('mode')) ?? 'insert';
  if (headerLine !== undefined && !/^\d{1,6}$/.test(headerLine))
    throw misuse('--header-line takes a line number, or 0.');
  if (timeZone !== undefined && !isTimeZone(timeZone))
    throw misuse('--time-zone takes a name such as Europe/Berlin, or local.');
  if (key !== undefined && mode === 'insert') throw misuse('--key needs --mode upsert or --mode merge.');
  const options: ReadOptions = {
    format: oneOf('--format', importFormats, text('format')),
    encoding: text('encoding'),
    delimiter: delimiterFrom(text('delimiter')),
    headerLine: headerLine === undefined ? undefined : Number(headerLine),
    dateOrder: oneOf('--date-order', dateOrders, text('date-order')),
    decimal: oneOf('--decimal', decimalMarks, text('decimal')),
    timeZone,
    empty: oneOf('--empty', emptyCells, text('empty')),
    shortRows: flag('short-rows'),
    keepApostrophes: flag('keep-apostrophes'),
    columns: all('type').map(columnChoice),
  };
  const how = { mode, key: (key ?? '_id').split(',').map((field) => field.trim()) };
  return {
    name: 'import',
    uri,
    namespace: namespaceFrom(namespace),
    path: resolve(cwd, path),
    options,
    how,
    preview: flag('preview'),
  };
}

function parseExport(args: string[], cwd: string): DataCommand {
  const findOnly = ['filter', 'projection', 'sort', 'skip', 'limit'];
  const { words, text, flag } = read(args, `${findOnly.join(' ')} collation hint pipeline delimiter`, 'plain bom');
  const [uri, namespace, path] = expectWords(words, 'export URI DB.COLLECTION FILE');
  const format = formatOfFile(path);
  if (!format) throw misuse('The format follows the file’s extension: .json, .ndjson, .csv, .tsv or .bson.');
  const clash = flag('pipeline') && findOnly.find(flag);
  if (clash) throw misuse(`--${clash} does not go with --pipeline. Make it a stage.`);
  const foreign = (
    format.endsWith('json') ? ['delimiter', 'bom'] : format === 'bson' ? ['delimiter', 'bom', 'plain'] : ['plain']
  ).find(flag);
  if (foreign) throw misuse(`--${foreign} does not apply to a .${format} file.`);
  const draft = {
    ...emptyDraft,
    ...Object.fromEntries([...findOnly, 'collation', 'hint'].map((part) => [part, text(part) ?? ''])),
  };
  const options = { format, plain: flag('plain'), delimiter: delimiterFrom(text('delimiter')), bom: flag('bom') };
  return {
    name: 'export',
    uri,
    namespace: namespaceFrom(namespace),
    path: resolve(cwd, path),
    options,
    draft,
    pipeline: text('pipeline'),
  };
}

function parseDump(args: string[], cwd: string): DataCommand {
  const { words, flag } = read(args, '', 'gzip');
  const [uri, database, path] = expectWords(words, 'dump URI DB DIR');
  return { name: 'dump', uri, database, path: resolve(cwd, path), gzip: flag('gzip') };
}

function parseRestore(args: string[], cwd: string): DataCommand {
  const [uri, database, path] = expectWords(read(args, '', '').words, 'restore URI DB DIR');
  return { name: 'restore', uri, database, path: resolve(cwd, path) };
}

function parseMigrate(args: string[], cwd: string): DataCommand {
  const { words, text, flag } = read(args, 'db group', 'dry-run');
  const actions = ['status', 'up', 'down', 'mark', 'adopt', 'ignore'] as const;
  const action = oneOf('sextant migrate', actions, words[0] ?? '') ?? 'status';
  const adoptsVersion = action === 'adopt' && words.length > 3;
  const more = action === 'mark' ? ' VERSION applied|pending' : adoptsVersion ? ' VERSION' : '';
  const [, uri, path, givenVersion, as] = expectWords(words, `migrate ${action} URI DIR${more}`);
  const version = givenVersion?.replace(/^0+(?=\d)/, '');
  const common = {
    name: 'migrate',
    uri,
    path: resolve(cwd, path),
    database: text('db'),
    group: text('group') ?? DEFAULT_GROUP,
  } as const;
  if (action === 'up' || action === 'down') return { ...common, action, dryRun: flag('dry-run') };
  if (flag('dry-run')) throw misuse('--dry-run goes with up or down.');
  if (action === 'status' || action === 'ignore') return { ...common, action };
  if (action === 'adopt') return { ...common, action, version };
  return {
    ...common,
    action,
    version: version ?? '',
    as: oneOf('sextant migrate mark', ['applied', 'pending'] as const, as) ?? 'applied',
  };
}

export const dataParsers: ReadonlyMap<string, (args: string[], cwd: string) => DataCommand> = new Map([
  ['import', parseImport],
  ['export', parseExport],
  ['dump', parseDump],
  ['restore', parseRestore],
  ['migrate', parseMigrate],
]);
