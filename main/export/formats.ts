// Batches of documents as the content of a file.
import { createReadStream } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ByteWriter } from '../../shared/bson/byte-writer';
import { JsonWriter } from '../../shared/export/bson-to-json';
import { CsvTable } from '../../shared/export/csv';
import type { ExportOptions } from '../../shared/export/options';
import { BsonRecords } from '../../shared/import/bson-records';
import { plural } from '../../shared/quantities';
import { partialName, type Pieces } from '../core/files/whole-file';
import type { Job } from '../core/jobs/job';
import type { Batches } from '../core/operations/scan';
import { retryWhileInUse } from '../core/platform/file-in-use';

const PIECE_BYTES = 256 * 1024;

export async function* bsonPieces(batches: Batches): AsyncGenerator<Uint8Array> {
  for await (const batch of batches) yield Buffer.concat(batch);
}

async function* jsonPieces(job: Job, batches: Batches, { format, plain }: ExportOptions): AsyncGenerator<Uint8Array> {
  const out = new ByteWriter(PIECE_BYTES * 2);
  const json = new JsonWriter(out, plain);
  const array = format === 'json';
  let first = true;
  for await (const batch of batches) {
    for (const document of batch) {
      if (array) out.ascii(first ? '[\n' : ',\n');
      first = false;
      json.write(document);
      if (!array) out.ascii('\n');
      if (out.length < PIECE_BYTES) continue;
      yield out.finish();
      out.length = 0;
    }
  }
  if (array) out.ascii(first ? '[]\n' : '\n]\n');
  yield out.finish();
  if (json.wrapped > 0)
    job.note(
      `${plural(json.wrapped, 'value')} that Extended JSON cannot spell went out as { "$bson": … }, which only Sextant reads back.`,
    );
}

/** The header needs every document, and a second scan could see other ones. So they wait in a file beside the export. */
async function* csvPieces(
  job: Job,
  batches: Batches,
  { format, delimiter, bom }: ExportOptions,
  path: string,
): AsyncGenerator<string> {
  const table = new CsvTable(delimiter ?? (format === 'tsv' ? '\t' : ','));
  const spoolPath = partialName(path);
  const spool = await open(spoolPath, 'wx', 0o600);
  try {
    let [size, learnt] = [0, 0];
    for await (const batch of batches) {
      for (const document of batch) {
        table.learn(document);
        size += document.length;
        if (size - learnt < PIECE_BYTES) continue;
        learnt = size;
        await nextTurn();
      }
      await spool.appendFile(Buffer.concat(batch));
    }
    yield (bom ? '\ufeff' : '') + table.header();
    const [reader, spooled] = [new BsonRecords(), createReadStream(spoolPath, { highWaterMark: PIECE_BYTES })];
    for await (const piece of spooled as AsyncIterable<Buffer>) {
      job.checkpoint();
      job.update({ step: 'Writing the rows', progress: spooled.bytesRead / size });
      yield reader
        .push(piece, false)
        .map(({ source }) => table.row(source as Uint8Array))
        .join('');
    }
  } finally {
    await spool.close();
    // On Windows a virus scanner may still hold it, which must not fail a finished export.
    await retryWhileInUse(() => rm(spoolPath, { force: true })).catch(() => undefined);
  }
}

export function piecesOf(job: Job, batches: Batches, options: ExportOptions, path: string): Pieces {
  switch (options.format) {
    case 'bson':
      return bsonPieces(batches);
    case 'json':
    case 'ndjson':
      return jsonPieces(job, batches, options);
    case 'csv':
    case 'tsv':
      return csvPieces(job, batches, options, path);
  }
}
