import type { ImportPreview } from '../../shared/contract/import';
import type { FileRecord, ImportFormat, ReadOptions } from '../../shared/import/options';
import { readAhead } from '../workers/ask-ahead';
import { WorkerThread, type WorkerScript } from '../workers/worker-thread';
import { unpackRecords } from './packed-records';
import type { Doubts, Piece, ReaderMethods } from './reader.worker';

const script: WorkerScript = { purpose: 'reads the file', load: () => import('./reader.worker?nodeWorker') };

/** A piece is 256 KiB of the file, or one document if that is longer. */
const PIECES_AHEAD = 4;

/** Returns some documents of the collection, back to back. CSV columns take their types from them. */
export type SampleCollection = () => Promise<Uint8Array>;

export interface OpenedFile extends Doubts {
  format: ImportFormat;
}

/** Reads files as records in a thread of its own, one file at a time. */
export class ImportReader {
  private constructor(private readonly thread: WorkerThread<ReaderMethods>) {}

  /** The reader's thread lasts as long as `work`, or until `signal` aborts. */
  static async use<Result>(signal: AbortSignal, work: (reader: ImportReader) => Promise<Result>): Promise<Result> {
    const thread = new WorkerThread<ReaderMethods>(script, signal);
    try {
      return await work(new ImportReader(thread));
    } finally {
      await thread.close();
    }
  }

  /** Leaves the previous file, and reads only the start of this one. */
  async open(path: string, options: ReadOptions, sampleCollection?: SampleCollection): Promise<OpenedFile> {
    const format = await this.thread.call((worker) => worker.open(path, options));
    if (format !== 'csv') return { format, questions: [], clashes: [] };
    const sample = await sampleCollection?.();
    const doubts = await this.thread.call((worker) => worker.planColumns(sample));
    return { format, ...doubts };
  }

  /** Returns the notes on the open file that have not been given yet. */
  takeNotes(): Promise<string[]> {
    return this.thread.call((worker) => worker.takeNotes());
  }

  preview(): Promise<ImportPreview> {
    return this.thread.call((worker) => worker.preview());
  }

  /** Yields the records of the open file. `onPiece` hears how far the reading is, and its new notes. */
  async *records(onPiece?: (piece: Pick<Piece, 'notes' | 'progress'>) => void): AsyncGenerator<FileRecord[]> {
    const nextPiece = (): Promise<Piece | undefined> => this.thread.call((worker) => worker.nextPiece());
    for await (const piece of readAhead(nextPiece, PIECES_AHEAD)) {
      onPiece?.(piece);
      yield unpackRecords(piece.records);
    }
  }
}
