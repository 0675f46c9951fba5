import { createReadStream, type ReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf, SextantError } from '../../../shared/errors';

const PIECE_BYTES = 256 * 1024;

const foreignFormats: readonly (readonly [magic: string, what: string, hint: string])[] = [
  ['504b0304', 'a zip archive or a spreadsheet', 'Unpack it, or save the sheet as CSV.'],
  ['d0cf11e0', 'an old Excel workbook', 'Save the sheet as CSV.'],
  ['6de29981', 'a mongodump archive', 'Dump to a folder, without --archive.'],
  ['28b52ffd', 'compressed with zstd', 'Unpack it first.'],
  ['fd377a58', 'compressed with xz', 'Unpack it first.'],
  ['25504446', 'a PDF', 'Sextant imports JSON, CSV, TSV and BSON.'],
];

export function unreadableFile(message: string, hint?: string): SextantError {
  return new SextantError('UnreadableFile', message, { hint });
}

/** Reads a file's content, and unzips it if it is gzip, whatever its name says. */
export class FileBytes {
  #stream: ReadStream | undefined;

  private constructor(
    readonly path: string,
    readonly size: number,
    readonly gzipped: boolean,
  ) {}

  static async open(path: string): Promise<FileBytes> {
    const facts = await stat(path);
    if (!facts.isFile())
      throw unreadableFile(
        `${path} is not a plain file.`,
        facts.isDirectory() ? 'A dump’s folder is read by Restore.' : undefined,
      );
    const handle = await open(path);
    const { buffer } = await handle.read(Buffer.alloc(4), 0, 4, 0).finally(() => handle.close());
    const magic = buffer.toString('hex');
    const [, what, hint] = foreignFormats.find(([known]) => known === magic) ?? [];
    if (what) throw unreadableFile(`The file is ${what}.`, hint);
    // A BSON document of 559,903 bytes begins the same way.
    const gzipped =
      magic.startsWith('1f8b08') &&
      !(/\.bson$/i.test(path) && magic.endsWith('00') && facts.size >= buffer.readInt32LE());
    return new FileBytes(path, facts.size, gzipped);
  }

  /** The progress of the latest read, from 0 to 1. */
  get progress(): number {
    return Math.min(1, (this.#stream?.bytesRead ?? 0) / Math.max(1, this.size));
  }

  async *read(): AsyncGenerator<Buffer> {
    const file = createReadStream(this.path, { highWaterMark: PIECE_BYTES });
    this.#stream = file;
    try {
      yield* this.gzipped ? pipeline(file, createGunzip({ chunkSize: PIECE_BYTES }), () => undefined) : file;
    } catch (error) {
      const damaged = String((error as NodeJS.ErrnoException).code).startsWith('Z_');
      throw damaged ? unreadableFile(`The gzip file is damaged or cut short: ${messageOf(error)}.`) : error;
    } finally {
      file.destroy();
    }
  }
}
