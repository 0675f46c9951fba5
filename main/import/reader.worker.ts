// This thread parses files for an import, a preview or a restore, one file at a time.
import { BsonNode } from '../../shared/bson/node';
import type { ImportPreview } from '../../shared/contract/import';
import type { FileRecord, ImportFormat, ReadQuestion, ReadOptions } from '../../shared/import/options';
import { storedTypesOf } from '../../shared/import/stored-types';
import { handOver } from '../workers/hand-over';
import { serve } from '../workers/serve';
import { packRecords, type PackedRecords } from './packed-records';
import { previewOf } from './preview';
import { ImportSource } from './source';

/** What one piece of the file held. */
export interface Piece {
  records: PackedRecords;
  notes: string[];
  progress: number;
}

/** What must be settled before the rows of a CSV file can be stored. */
export interface Doubts {
  questions: ReadQuestion[];
  /** Each says that a column cannot have the type that its field has in the collection. */
  clashes: string[];
}

let opened: { source: ImportSource; records: AsyncGenerator<FileRecord[], void> } | undefined;

function current(): NonNullable<typeof opened> {
  if (!opened) throw new Error('No file has been opened.');
  return opened;
}

const methods = {
  async open(path: string, options: ReadOptions): Promise<ImportFormat> {
    await opened?.records.return();
    const source = await ImportSource.open(path, options);
    opened = { source, records: source.records() };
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
  async nextPiece(): Promise<Piece | undefined> {
    const { source, records } = current();
    const next = await records.next();
    if (next.done) return undefined;
    const packed = packRecords(next.value);
    const piece = { records: packed, notes: source.takeNotes(), progress: source.file.progress };
    return handOver(piece, packed.bytes, packed.places);
  },
};

export type ReaderMethods = typeof methods;

serve(methods);
