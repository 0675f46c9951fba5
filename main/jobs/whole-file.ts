import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { access, constants, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { SextantError } from '../../shared/errors';

export type Pieces = AsyncIterable<Uint8Array | string> | Iterable<string>;

/** A name beside `path` that no program takes for the finished thing. */
export function partialName(path: string): string {
  return `${path}.${randomBytes(3).toString('hex')}.part`;
}

/** The file appears, or replaces an older one, only once all of it is on the disk. */
export async function writeWholeFile(
  given: string,
  pieces: Pieces,
  { gzip = false }: { gzip?: boolean } = {},
): Promise<void> {
  const path = await realpath(given).catch(() => given);
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) throw new SextantError('FileError', `${given} is not a plain file.`);
  await access(dirname(path), constants.W_OK);
  const partial = partialName(path);
  const file = createWriteStream(partial, { flags: 'wx', flush: true, mode: existing?.mode });
  try {
    await (gzip ? pipeline(pieces, createGzip(), file) : pipeline(pieces, file));
    await rename(partial, path);
  } catch (error) {
    // The stream may still be opening, and would make the file after it was removed.
    if (!file.closed) await new Promise<void>((resolve) => file.once('close', resolve));
    await rm(partial, { force: true });
    throw error;
  }
}
