import type { ImportPreview } from '../../shared/contract/import';
import { SextantError } from '../../shared/errors';
import type { FileRecord, Question, ReadOptions } from '../../shared/import/options';
import { limits } from '../../shared/limits';
import { listIndexSpecs } from '../catalog/specs';
import type { Job } from '../jobs/job';
import { operate } from '../operations/operation';
import { ifAllowed } from '../operations/refusals';
import { load, type Destination } from './load';
import { ImportSource } from './source';

const NO_DOCUMENTS = 'The file holds no documents.';

const answers: Readonly<Record<Question['option'], string>> = {
  dateOrder: '--date-order dmy or --date-order mdy',
  decimal: '--decimal point or --decimal comma',
};

export function unanswered(questions: readonly Question[]): SextantError {
  const ways = new Set(questions.map(({ option }) => answers[option]));
  return new SextantError('Ambiguous', questions.map(({ text }) => text).join('\n'), {
    hint: `Nothing was imported. Say which with ${[...ways].join(', and ')}.`,
  });
}

export async function previewImport(
  path: string,
  options: ReadOptions,
  most: number = limits.importPreview,
): Promise<ImportPreview> {
  const notes = new Map<string, string>();
  const source = await ImportSource.open(
    path,
    options,
    (text, topic = text) => notes.has(topic) || notes.set(topic, text),
  );
  const records: ImportPreview['records'] = [];
  let bytes = 0;
  const full = (): boolean => records.length >= most || bytes > limits.pageBytes;
  for await (const some of source.records()) {
    for (const { line, document, problem } of some) {
      if (full()) break;
      // A copy, because IPC would send the whole buffer behind a view.
      records.push({ line, document: document && Uint8Array.from(document), problem });
      bytes += document?.length ?? 0;
    }
    if (full()) break;
  }
  if (records.length === 0) notes.set('empty', NO_DOCUMENTS);
  const { format, encoding = 'utf-8', csv, file } = source;
  return {
    format,
    encoding,
    size: file.size,
    records,
    notes: [...notes.values()].slice(0, limits.jobNotes),
    questions: csv?.table.questions ?? [],
    csv: csv && {
      delimiter: csv.layout.delimiter,
      headerLine: csv.layout.headerLine,
      columns: csv.table.columns.map(({ name, field, type }, index) => ({
        name,
        field,
        type,
        examples: csv.layout.rows
          .slice(0, limits.importPreview)
          .map(({ cells }) => cells[index]?.slice(0, 60) ?? '')
          .filter(Boolean)
          .slice(0, 3),
      })),
    },
  };
}

async function warnOfScans(job: Job, { driver, target, key }: Destination): Promise<void> {
  const indexes = await ifAllowed(
    operate(driver, { signal: job.signal, fromPrimary: true }, (scope) => listIndexSpecs(scope, target)),
  );
  if (
    indexes &&
    !key.includes('_id') &&
    !indexes.some((index) => key.includes(index.field('key')?.child(0)?.name ?? ''))
  )
    job.note(
      `No index starts with ${key.join(' or ')}, so each row scans the collection. An index would make this much faster.`,
    );
}

export async function runImport(job: Job, path: string, options: ReadOptions, destination: Destination): Promise<void> {
  const source = await ImportSource.open(path, options, (text, topic) => job.note(text, topic));
  if (source.csv?.table.questions.length) throw unanswered(source.csv.table.questions);
  if (destination.mode !== 'insert') await warnOfScans(job, destination);
  async function* records(): AsyncGenerator<FileRecord[]> {
    for await (const some of source.records()) {
      job.update({ progress: source.file.progress });
      yield some;
    }
  }
  await load(
    job,
    { records: records(), stem: path.replace(/\.\w+(\.gz)?$/i, ''), binary: source.format === 'bson' },
    destination,
  );
  if (Object.values(job.state.counts).every((count) => count === 0)) job.note(NO_DOCUMENTS);
}
