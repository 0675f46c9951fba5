import type { ImportPreview } from '../../shared/contract/import';
import { SextantError } from '../../shared/errors';
import { NO_DOCUMENTS, type ReadQuestion, type ReadOptions } from '../../shared/import/options';
import type { Job } from '../core/jobs/job';
import { cappedNotes, sampleDocuments } from './destination';
import { load, type Destination } from './load';
import { ImportReader, type SampleCollection } from './reader';

const answers: Readonly<Record<ReadQuestion['option'], string>> = {
  dateOrder: '--date-order dmy or --date-order mdy',
  decimal: '--decimal point or --decimal comma',
  headerLine: '--header-line N',
};

export function unanswered(questions: readonly ReadQuestion[]): SextantError {
  const ways = new Set(questions.map(({ option }) => answers[option]));
  return new SextantError('Ambiguous', questions.map(({ text }) => text).join('\n'), {
    hint: `Nothing was imported. Say which with ${[...ways].join(', and ')}.`,
  });
}

export function previewImport(
  path: string,
  options: ReadOptions,
  signal: AbortSignal,
  sampleCollection?: SampleCollection,
): Promise<ImportPreview> {
  return ImportReader.use(signal, async (reader) => {
    await reader.open(path, options, sampleCollection);
    return reader.preview();
  });
}

export function runImport(job: Job, path: string, options: ReadOptions, destination: Destination): Promise<void> {
  const { driver, target, mode } = destination;
  const addNotes = (notes: readonly string[]): void => notes.forEach((text) => job.note(text));
  return ImportReader.use(job.signal, async (reader) => {
    const sampleCollection: SampleCollection = () => sampleDocuments(driver, target, job.signal);
    const { format, questions, clashes } = await reader.open(path, options, sampleCollection);
    addNotes(await reader.takeNotes());
    if (questions.length > 0) throw unanswered(questions);
    if (mode !== 'insert' && clashes.length > 0)
      throw new SextantError('Ambiguous', clashes.join('\n'), {
        hint: 'Nothing was imported. Choose a type for each such column, or skip it.',
      });
    addNotes(await cappedNotes(driver, target, job.signal));
    const records = reader.records(({ notes, progress }) => {
      addNotes(notes);
      job.update({ progress });
    });
    const stem = path.replace(/\.\w+(\.gz)?$/i, '');
    await load(job, { records, stem, binary: format === 'bson' }, destination);
    if (Object.values(job.state.counts).every((count) => count === 0)) job.note(NO_DOCUMENTS);
  });
}
