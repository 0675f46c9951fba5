// Numbered pieces of bytes, in a file that only grows. Writing a number again replaces its piece.
import { constants } from 'node:fs';
import { mkdir, open, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { messageOf, SextantError } from '../../../shared/errors';
import { retryWhileInUse } from '../platform/file-in-use';

export interface Frames {
  /** One more than the highest number. */
  count(): Promise<number>;
  /** Resolves once the piece would survive a crash, with the size of all. */
  put(number: number, bytes: Uint8Array): Promise<number>;
  get(number: number): Promise<Uint8Array>;
  remove(): Promise<void>;
}

interface Index {
  places: { at: number; length: number }[];
  end: number;
}

/** A frame is its length and its number, as 32-bit little-endian integers, and then gzip, which has a checksum. */
const HEADER = 8;

/** Windows refuses to truncate a file that was opened for appending, so writing opens it for both. */
export const openFlags = { read: constants.O_RDONLY, write: constants.O_RDWR | constants.O_CREAT } as const;

export function removeFile(path: string): Promise<void> {
  return retryWhileInUse(() => rm(path, { force: true }));
}

export class FileFrames implements Frames {
  #index: Promise<Index> | undefined;

  constructor(private readonly path: string) {}

  async count(): Promise<number> {
    return (await this.#indexed()).places.length;
  }

  async put(number: number, bytes: Uint8Array): Promise<number> {
    const [index, packed] = await Promise.all([this.#indexed(), promisify(gzip)(bytes, { level: 1 })]);
    const frame = Buffer.concat([Buffer.alloc(HEADER), packed]);
    frame.writeUInt32LE(packed.length, 0);
    frame.writeUInt32LE(number, 4);
    await this.#using('write', async (file) => {
      // Drops a frame that a crash or a full disk cut short.
      await file.truncate(index.end);
      for (let done = 0; done < frame.length;)
        done += (await file.write(frame, done, frame.length - done, index.end + done)).bytesWritten;
      await file.sync();
    });
    index.places[number] = { at: index.end + HEADER, length: packed.length };
    return (index.end += frame.length);
  }

  async get(number: number): Promise<Uint8Array> {
    const { at, length } = (await this.#indexed()).places[number] ?? { at: 0, length: 0 };
    return this.#using('read', async (file) =>
      promisify(gunzip)((await file.read(Buffer.alloc(length), 0, length, at)).buffer),
    );
  }

  async remove(): Promise<void> {
    this.#index = undefined;
    await removeFile(this.path);
  }

  #indexed(): Promise<Index> {
    return (this.#index ??= this.#scan().catch((error: unknown) => {
      this.#index = undefined;
      throw error;
    }));
  }

  async #scan(): Promise<Index> {
    const index: Index = { places: [], end: 0 };
    // Only a missing file is empty. Taking an unreadable one for empty would undo nothing, and then overwrite it.
    if (
      await stat(this.path).then(
        () => false,
        ({ code }: NodeJS.ErrnoException) => code === 'ENOENT',
      )
    )
      return index;
    return this.#using('read', async (file) => {
      const { size } = await file.stat();
      while (index.end + HEADER <= size) {
        const { buffer } = await file.read(Buffer.alloc(HEADER), 0, HEADER, index.end);
        const [at, length, number] = [index.end + HEADER, buffer.readUInt32LE(0), buffer.readUInt32LE(4)];
        if (length === 0 || at + length > size || number > index.places.length) break;
        index.places[number] = { at, length };
        index.end = at + length;
      }
      return index;
    });
  }

  async #using<T>(mode: keyof typeof openFlags, work: (file: FileHandle) => Promise<T>): Promise<T> {
    let file: FileHandle | undefined;
    try {
      if (mode === 'write') await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
      file = await open(this.path, openFlags[mode], 0o600);
      return await work(file);
    } catch (error) {
      const doing = mode === 'write' ? 'written' : 'read';
      throw new SextantError(
        'StorageError',
        `The undo journal’s file ${basename(this.path)} could not be ${doing}: ${messageOf(error)}`,
      );
    } finally {
      await file?.close();
    }
  }
}

/** For a transaction on a connection that keeps no journal. */
export class MemoryFrames implements Frames {
  #pieces: Uint8Array[] = [];

  count(): Promise<number> {
    return Promise.resolve(this.#pieces.length);
  }

  put(number: number, bytes: Uint8Array): Promise<number> {
    this.#pieces[number] = bytes;
    return Promise.resolve(this.#pieces.reduce((sum, { length }) => sum + length, 0));
  }

  get(number: number): Promise<Uint8Array> {
    return Promise.resolve(this.#pieces[number] ?? new Uint8Array());
  }

  remove(): Promise<void> {
    this.#pieces = [];
    return Promise.resolve();
  }
}
