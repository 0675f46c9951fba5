// Frames are numbered pieces of bytes in a file that only grows. Writing a number again replaces its frame.
import { constants } from 'node:fs';
import { mkdir, open, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { messageOf, SextantError } from '../../../shared/errors';
import { retryWhileInUse } from '../platform/file-in-use';

export interface Frames {
  /** Resolves with one more than the highest number. */
  count(): Promise<number>;
  /** Resolves with the size of all frames, once this one would survive a crash. */
  put(number: number, bytes: Uint8Array): Promise<number>;
  get(number: number): Promise<Uint8Array>;
  remove(): Promise<void>;
}

interface Index {
  places: { at: number; length: number }[];
  end: number;
}

/** A frame is its length and its number, as 32-bit little-endian integers, and then gzip, which has a checksum. */
const HEADER_BYTES = 8;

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
    const frame = Buffer.concat([Buffer.alloc(HEADER_BYTES), packed]);
    frame.writeUInt32LE(packed.length, 0);
    frame.writeUInt32LE(number, 4);
    await this.#withFile('write', async (file) => {
      // This drops a frame that a crash or a full disk cut short.
      await file.truncate(index.end);
      for (let done = 0; done < frame.length;)
        done += (await file.write(frame, done, frame.length - done, index.end + done)).bytesWritten;
      await file.sync();
    });
    index.places[number] = { at: index.end + HEADER_BYTES, length: packed.length };
    index.end += frame.length;
    return index.end;
  }

  async get(number: number): Promise<Uint8Array> {
    const { at, length } = (await this.#indexed()).places[number] ?? { at: 0, length: 0 };
    return this.#withFile('read', async (file) =>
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
    const isMissing = await stat(this.path).then(
      () => false,
      ({ code }: NodeJS.ErrnoException) => code === 'ENOENT',
    );
    if (isMissing) return index;
    return this.#withFile('read', async (file) => {
      const { size } = await file.stat();
      while (index.end + HEADER_BYTES <= size) {
        const { buffer } = await file.read(Buffer.alloc(HEADER_BYTES), 0, HEADER_BYTES, index.end);
        const at = index.end + HEADER_BYTES;
        const length = buffer.readUInt32LE(0);
        const number = buffer.readUInt32LE(4);
        if (length === 0 || at + length > size || number > index.places.length) break;
        index.places[number] = { at, length };
        index.end = at + length;
      }
      return index;
    });
  }

  async #withFile<T>(mode: keyof typeof openFlags, work: (file: FileHandle) => Promise<T>): Promise<T> {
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

/** Keeps the changes of a transaction on a connection that keeps no journal. */
export class MemoryFrames implements Frames {
  #frames: Uint8Array[] = [];

  count(): Promise<number> {
    return Promise.resolve(this.#frames.length);
  }

  put(number: number, bytes: Uint8Array): Promise<number> {
    this.#frames[number] = bytes;
    return Promise.resolve(this.#frames.reduce((sum, { length }) => sum + length, 0));
  }

  get(number: number): Promise<Uint8Array> {
    return Promise.resolve(this.#frames[number] ?? new Uint8Array());
  }

  remove(): Promise<void> {
    this.#frames = [];
    return Promise.resolve();
  }
}
