import type { ImportPreview } from '../../shared/contract/import';
import { SextantError } from '../../shared/errors';
import type { FileRecord, Question, ReadOptions } from '../../shared/import/options';
import type { StoredTypes } from '../../shared/import/stored-types';
import { limits } from '../../shared/limits';
import type { Job } from '../core/jobs/job';
import { cappedNotes, sampleTypes } from './destination';
import { load, type Destination } from './load';
import { ImportSource } from './source';

const NO_DOCUMENTS = 'The file holds no documents.';

const answers: Readonly<Record<Question['option'], string>> = {
  dateOrder: '--date-order dmy or --date-order mdy',
  decimal: '--decimal point or --decimal comma',
  headerLine: '--header-line N',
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
  stored?: () => Promise<StoredTypes>,
): Promise<ImportPreview> {
  const notes = new Map<string, string>();
  const source = await ImportSource.open(
    path,
    options,
    (text, topic = text) => notes.has(topic) || notes.set(topic, text),
    stored,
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

export async function runImport(job: Job, path: string, options: ReadOptions, destination: Destination): Promise<void> {
  const { driver, target, mode } = destination;
  const source = await ImportSource.open(
    path,
    options,
    (text, topic) => job.note(text, topic),
    () => sampleTypes(driver, target, job.signal),
  );
  const { questions = [], clashes = [] } = source.csv?.table ?? {};
  if (questions.length > 0) throw unanswered(questions);
  if (mode !== 'insert' && clashes.length > 0)
    throw new SextantError('Ambiguous', clashes.join('\n'), {
      hint: 'Nothing was imported. Choose a type for each such column, or skip it.',
    });
  for (const note of await cappedNotes(destination.driver, destination.target, job.signal)) job.note(note);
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
