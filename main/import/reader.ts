import { setImmediate as nextTask } from 'node:timers/promises';
import type { ImportPreview } from '../../shared/contract/import';
import type { FileRecord, ImportFormat, ReadOptions } from '../../shared/import/options';
import { readAhead } from '../workers/ask-ahead';
import { WorkerThread, type WorkerScript } from '../workers/worker-thread';
import { unpackRecords } from './packed-records';
import type { Doubts, ReaderMethods, Stretch } from './reader.worker';

const script: WorkerScript = { purpose: 'reads the file', load: () => import('./reader.worker?nodeWorker') };

/** A stretch is about 1 MiB of the file, and more only if it completes a longer document. */
const STRETCHES_AHEAD = 2;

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

  /** Yields the records of the open file. `onRead` hears how far the reading is, and its new notes. */
  async *records(onRead?: (stretch: Pick<Stretch, 'notes' | 'progress'>) => void): AsyncGenerator<FileRecord[]> {
    const next = (): Promise<Stretch | undefined> => this.thread.call((worker) => worker.nextStretch());
    for await (const stretch of readAhead(next, STRETCHES_AHEAD)) {
      onRead?.(stretch);
      for (const piece of stretch.pieces) {
        yield unpackRecords(piece);
        // Whoever takes the records works on each, and all that has been read ahead would make one long task.
        await nextTask();
      }
    }
  }
}
