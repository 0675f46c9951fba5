// This thread parses files for an import, a preview or a restore, one file at a time.
import { BsonNode } from '../../shared/bson/node';
import type { ImportPreview } from '../../shared/contract/import';
import type { ImportFormat, ReadQuestion, ReadOptions } from '../../shared/import/options';
import { storedTypesOf } from '../../shared/import/stored-types';
import { handOver } from '../workers/hand-over';
import { lowerThreadPriority } from '../workers/low-priority';
import { serve } from '../workers/serve';
import { buffersOf, packRecords, type PackedRecords } from './packed-records';
import { previewOf } from './preview';
import { ImportSource } from './source';

/** Each message costs both threads a wake-up, so one holds up to this many pieces of the file. */
const PIECES_A_MESSAGE = 4;

/** What the next stretch of the file held. */
export interface Stretch {
  pieces: PackedRecords[];
  notes: string[];
  progress: number;
}

/** What must be settled before the rows of a CSV file can be stored. */
export interface Doubts {
  questions: ReadQuestion[];
  /** Each says that a column cannot have the type that its field has in the collection. */
  clashes: string[];
}

async function* stretchesOf(source: ImportSource): AsyncGenerator<Stretch, undefined> {
  const pieces: PackedRecords[] = [];
  const takeStretch = (): Stretch => {
    const stretch = { pieces: pieces.splice(0), notes: source.takeNotes(), progress: source.file.progress };
    return handOver(stretch, ...stretch.pieces.flatMap(buffersOf));
  };
  try {
    for await (const records of source.records()) {
      pieces.push(packRecords(records));
      if (pieces.length >= PIECES_A_MESSAGE) yield takeStretch();
    }
  } catch (error) {
    // What was read before a file turned out to be damaged is still stored.
    yield takeStretch();
    throw error;
  }
  yield takeStretch();
}

let opened: { source: ImportSource; stretches: AsyncGenerator<Stretch, undefined> } | undefined;

function current(): NonNullable<typeof opened> {
  if (!opened) throw new Error('No file has been opened.');
  return opened;
}

const methods = {
  async open(path: string, options: ReadOptions): Promise<ImportFormat> {
    await opened?.stretches.return(undefined);
    const source = await ImportSource.open(path, options);
    opened = { source, stretches: stretchesOf(source) };
    return source.format;
  },

  /** `sample` holds documents of the collection, back to back. */
  planColumns(sample: Uint8Array | undefined): Doubts {
    const { source } = current();
    source.planColumns(sample && storedTypesOf(BsonNode.sequence(sample)));
    const { questions = [], clashes = [] } = source.csv?.table ?? {};
    return { questions, clashes };
  },

  takeNotes: (): string[] => current().source.takeNotes(),

  preview: (): Promise<ImportPreview> => previewOf(current().source),

  /** Returns undefined at the end of the file. */
  async nextStretch(): Promise<Stretch | undefined> {
    const { value } = await current().stretches.next();
    return value;
  },
};

export type ReaderMethods = typeof methods;

lowerThreadPriority();
serve(methods);
