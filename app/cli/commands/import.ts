import { resolve } from 'node:path';
import { Command } from 'commander';
import { isTimeZone } from '../../../shared/bson/date';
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
} from '../../../shared/import/options';
import { misuse } from '../misuse';
import type { ImportRequest } from '../runners/import';
import { delimiterFrom, expectWords, namespaceFrom, oneOf, parseDataArguments, URI_HELP } from './data-arguments';
import type { CommandDefinition, HeadlessCommand } from './definition';

interface Flags {
  mode?: string;
  key?: string;
  preview?: true;
  format?: string;
  encoding?: string;
  delimiter?: string;
  headerLine?: string;
  type?: string[];
  dateOrder?: string;
  decimal?: string;
  timeZone?: string;
  empty?: string;
  shortRows?: true;
  keepApostrophes?: true;
}

function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function declare(): Command {
  return new Command('import')
    .summary('read a file into a collection')
    .description('Read a file into a collection. What no option says is worked out from the file.')
    .argument('<URI>', URI_HELP)
    .argument('<DB.COLLECTION>', 'the collection to write to')
    .argument('<FILE>', 'JSON, CSV, TSV or BSON, gzipped or not')
    .option(
      `--mode <${writeModes.join('|')}>`,
      'upsert replaces the document with the same key; merge sets the file’s fields in it',
    )
    .option('--key <FIELD[,FIELD]>', 'the key; _id by default')
    .option('--preview', 'print the first documents, and write nothing')
    .option(`--format <${importFormats.join('|')}>`, 'the format of the file')
    .option('--encoding <NAME>', 'the encoding of its text')
    .option('--delimiter <CHAR|tab>', 'what separates the cells')
    .option('--header-line <N>', 'the line of the header; 0 for none')
    .option('--type <COLUMN=TYPE>', `${columnTypes.join(', ')}; may be repeated`, append)
    .option(`--date-order <${dateOrders.join('|')}>`, 'how to read 01/02/2026')
    .option(`--decimal <${decimalMarks.join('|')}>`, 'the decimal mark')
    .option('--time-zone <ZONE>', 'for times with no offset; UTC by default')
    .option(`--empty <${emptyCells.join('|')}>`, 'what an empty cell becomes')
    .option('--short-rows', 'accept rows with fewer cells than the header')
    .option('--keep-apostrophes', "keep the apostrophe of '=1+1");
}

function columnChoice(text: string): ColumnChoice {
  const [, name, type] = /^(.+)=(\w+)$/s.exec(text) ?? [];
  if (!name) throw misuse('--type takes COLUMN=TYPE, such as zip=string.');
  return { name, type: oneOf('--type', columnTypes, type) };
}

function writeModeFrom(flags: Flags): WriteMode {
  const mode = oneOf('--mode', writeModes, flags.mode ?? 'insert');
  if (flags.key !== undefined && mode === 'insert') throw misuse('--key needs --mode upsert or --mode merge.');
  return { mode, key: (flags.key ?? '_id').split(',').map((field) => field.trim()) };
}

function readOptionsFrom(flags: Flags): ReadOptions {
  const { headerLine, timeZone } = flags;
  if (headerLine !== undefined && !/^\d{1,6}$/.test(headerLine))
    throw misuse('--header-line takes a line number, or 0.');
  if (timeZone !== undefined && !isTimeZone(timeZone))
    throw misuse('--time-zone takes a name such as Europe/Berlin, or local.');
  return {
    format: oneOf('--format', importFormats, flags.format),
    encoding: flags.encoding,
    delimiter: delimiterFrom(flags.delimiter),
    headerLine: headerLine === undefined ? undefined : Number(headerLine),
    dateOrder: oneOf('--date-order', dateOrders, flags.dateOrder),
    decimal: oneOf('--decimal', decimalMarks, flags.decimal),
    timeZone,
    empty: oneOf('--empty', emptyCells, flags.empty),
    shortRows: flags.shortRows ?? false,
    keepApostrophes: flags.keepApostrophes ?? false,
    columns: (flags.type ?? []).map(columnChoice),
  };
}

function read(args: readonly string[], cwd: string): HeadlessCommand {
  const { words, options: flags } = parseDataArguments<Flags>(declare(), args);
  const [uri, namespace, file] = expectWords(words, 'import URI DB.COLLECTION FILE');
  const request: ImportRequest = {
    uri,
    how: writeModeFrom(flags),
    options: readOptionsFrom(flags),
    namespace: namespaceFrom(namespace),
    path: resolve(cwd, file),
    preview: flags.preview ?? false,
  };
  return { name: 'import', ...request, run: async () => (await import('../runners/import')).run(request) };
}

export const importCommand: CommandDefinition = { declare, read };
