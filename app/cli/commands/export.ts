import { resolve } from 'node:path';
import { Command } from 'commander';
import { formatOfFile, type ExportFormat } from '../../../shared/export/options';
import { emptyDraft } from '../../../shared/query/draft';
import { misuse } from '../misuse';
import type { ExportRequest } from '../runners/export';
import { delimiterFrom, expectWords, namespaceFrom, parseDataArguments, URI_HELP } from './data-arguments';
import type { CommandDefinition, HeadlessCommand } from './definition';

const FIND_ONLY = ['filter', 'projection', 'sort', 'skip', 'limit'] as const;
const QUERY_PARTS = [...FIND_ONLY, 'collation', 'hint'] as const;

interface Flags extends Partial<Record<(typeof QUERY_PARTS)[number], string>> {
  pipeline?: string;
  plain?: true;
  delimiter?: string;
  bom?: true;
}

const inapplicableFlags: Readonly<Record<ExportFormat, readonly (keyof Flags)[]>> = {
  json: ['delimiter', 'bom'],
  ndjson: ['delimiter', 'bom'],
  csv: ['plain'],
  tsv: ['plain'],
  bson: ['delimiter', 'bom', 'plain'],
};

function declare(): Command {
  return new Command('export')
    .summary('write a collection, a query or a pipeline to a file')
    .description('Write documents to a file. A DOC is in shell syntax or Extended JSON.')
    .argument('<URI>', URI_HELP)
    .argument('<DB.COLLECTION>', 'the collection to read')
    .argument('<FILE>', '.json, .ndjson, .csv, .tsv or .bson, and .gz after any of them')
    .option('--filter <DOC>', 'which documents to write')
    .option('--projection <DOC>', 'which fields to write')
    .option('--sort <DOC>', 'their order')
    .option('--skip <N>', 'leave out the first N')
    .option('--limit <N>', 'write at most N')
    .option('--pipeline <STAGES>', 'an aggregation, in place of the five options above')
    .option('--collation <DOC>', 'how strings compare')
    .option('--hint <INDEX>', 'the index to use')
    .option('--plain', 'JSON without type wrappers')
    .option('--delimiter <CHAR|tab>', 'what separates the cells of CSV')
    .option('--bom', 'start CSV with a byte-order mark, for Excel');
}

function read(args: readonly string[], cwd: string): HeadlessCommand {
  const { words, options: flags } = parseDataArguments<Flags>(declare(), args);
  const [uri, namespace, file] = expectWords(words, 'export URI DB.COLLECTION FILE');
  const isGiven = (flag: keyof Flags): boolean => flags[flag] !== undefined;
  const format = formatOfFile(file);
  if (!format) throw misuse('The format follows the file’s extension: .json, .ndjson, .csv, .tsv or .bson.');
  const clash = isGiven('pipeline') && FIND_ONLY.find(isGiven);
  if (clash) throw misuse(`--${clash} does not go with --pipeline. Make it a stage.`);
  const inapplicable = inapplicableFlags[format].find(isGiven);
  if (inapplicable) throw misuse(`--${inapplicable} does not apply to a .${format} file.`);
  const request: ExportRequest = {
    uri,
    options: { format, plain: isGiven('plain'), delimiter: delimiterFrom(flags.delimiter), bom: isGiven('bom') },
    namespace: namespaceFrom(namespace),
    path: resolve(cwd, file),
    draft: { ...emptyDraft, ...Object.fromEntries(QUERY_PARTS.map((part) => [part, flags[part] ?? ''])) },
    pipeline: flags.pipeline,
  };
  return { name: 'export', ...request, run: async () => (await import('../runners/export')).run(request) };
}

export const exportCommand: CommandDefinition = { declare, read };
