// This turns batches of documents into the content of a file. Text is made in a thread, and files are written here.
import { open, rm, type FileHandle } from 'node:fs/promises';
import { concatBytes } from '../../shared/bson/bytes';
import { SextantError } from '../../shared/errors';
import type { ExportOptions } from '../../shared/export/options';
import { plural } from '../../shared/quantities';
import { partialName } from '../core/files/whole-file';
import type { Job } from '../core/jobs/job';
import type { Batches } from '../core/operations/scan';
import { retryWhileInUse } from '../core/platform/file-in-use';
import { askAhead } from '../workers/ask-ahead';
import { handOverBytes } from '../workers/hand-over';
import { WorkerThread, type WorkerScript } from '../workers/worker-thread';
import type { EncoderMethods } from './encoder.worker';

type Encoder = WorkerThread<EncoderMethods>;
type Content = AsyncGenerator<Uint8Array | string, void>;

const script: WorkerScript = { purpose: 'encodes the file', load: () => import('./encoder.worker?nodeWorker') };

const JSON_PIECE_BYTES = 1024 * 1024;
/** The rows of a wide table can be hundreds of times longer than their documents. */
const CSV_PIECE_BYTES = 256 * 1024;
const PIECES_AHEAD = 2;

export async function* bsonPieces(batches: Batches): AsyncGenerator<Uint8Array, void> {
  for await (const batch of batches) yield Buffer.concat(batch);
}

/** Each piece has whole documents, in a buffer of its own that can be handed to the encoder. */
async function* inPieces(batches: Batches, pieceBytes: number): AsyncGenerator<Uint8Array> {
  for await (const batch of batches) {
    let first = 0;
    let bytes = 0;
    for (let index = 0; index < batch.length; index++) {
      bytes += batch[index]?.length ?? 0;
      if (bytes < pieceBytes && index < batch.length - 1) continue;
      yield concatBytes(batch.slice(first, index + 1));
      first = index + 1;
      bytes = 0;
    }
  }
}

async function* jsonContent(job: Job, encoder: Encoder, batches: Batches, options: ExportOptions): Content {
  await encoder.call((worker) => worker.beginJson(options));
  const encode = (piece: Uint8Array): Promise<Uint8Array> =>
    encoder.call((worker) => worker.encodeJson(handOverBytes(piece)));
  yield* askAhead(inPieces(batches, JSON_PIECE_BYTES), encode, PIECES_AHEAD);
  const { text, wrapped } = await encoder.call((worker) => worker.endJson());
  yield text;
  if (wrapped > 0)
    job.note(
      `${plural(wrapped, 'value')} that Extended JSON cannot spell went out as { "$bson": … }, which only Sextant reads back.`,
    );
}

/** Shows every document to the encoder and keeps it in `spool`. Returns the length of each piece that was kept. */
async function learnColumns(encoder: Encoder, batches: Batches, spool: FileHandle): Promise<number[]> {
  async function* spooled(): AsyncGenerator<Uint8Array> {
    for await (const piece of inPieces(batches, CSV_PIECE_BYTES)) {
      await spool.appendFile(piece);
      yield piece;
    }
  }
  const learn = async (piece: Uint8Array): Promise<number> => {
    const { length } = piece;
    await encoder.call((worker) => worker.learnColumns(handOverBytes(piece)));
    return length;
  };
  const lengths: number[] = [];
  for await (const length of askAhead(spooled(), learn, PIECES_AHEAD)) lengths.push(length);
  return lengths;
}

async function* readSpool(job: Job, spool: FileHandle, lengths: readonly number[]): AsyncGenerator<Uint8Array> {
  const size = lengths.reduce((sum, length) => sum + length, 0);
  let position = 0;
  for (const length of lengths) {
    const piece = new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      const { bytesRead } = await spool.read(piece, filled, length - filled, position + filled);
      if (bytesRead === 0) throw new SextantError('FileError', 'The export’s temporary file was cut short.');
      filled += bytesRead;
    }
    position += length;
    job.update({ step: 'Writing the rows', progress: position / size });
    yield piece;
  }
}

/** The header needs every document, and a second scan could see other ones. So they wait in a file beside the export. */
async function* csvContent(
  job: Job,
  encoder: Encoder,
  batches: Batches,
  { format, delimiter, bom }: ExportOptions,
  path: string,
): Content {
  await encoder.call((worker) => worker.beginCsv(delimiter ?? (format === 'tsv' ? '\t' : ',')));
  const spoolPath = partialName(path);
  const spool = await open(spoolPath, 'wx+', 0o600);
  try {
    const lengths = await learnColumns(encoder, batches, spool);
    const header = await encoder.call((worker) => worker.csvHeader());
    yield (bom ? '\ufeff' : '') + header;
    const encode = (piece: Uint8Array): Promise<Uint8Array> =>
      encoder.call((worker) => worker.csvRows(handOverBytes(piece)));
    yield* askAhead(readSpool(job, spool, lengths), encode, PIECES_AHEAD);
  } finally {
    await spool.close();
    // On Windows a virus scanner may still hold it, which must not fail a finished export.
    await retryWhileInUse(() => rm(spoolPath, { force: true })).catch(() => undefined);
  }
}

export async function* piecesOf(job: Job, batches: Batches, options: ExportOptions, path: string): Content {
  const { format } = options;
  // The documents are BSON already, so a thread would have nothing to do.
  if (format === 'bson') return yield* bsonPieces(batches);
  const encoder: Encoder = new WorkerThread(script, job.signal);
  try {
    if (format === 'json' || format === 'ndjson') yield* jsonContent(job, encoder, batches, options);
    else yield* csvContent(job, encoder, batches, options, path);
  } finally {
    await encoder.close();
  }
}
