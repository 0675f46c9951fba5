import { randomBytes } from 'node:crypto';
import { createWriteStream, existsSync } from 'node:fs';
import { access, constants, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { messageOf, SextantError } from '../../../shared/errors';
import { renameWithRetry, retryWhileInUse } from '../platform/file-in-use';

export type FileChunks = AsyncIterable<Uint8Array | string> | Iterable<string>;

// A name may have 255 bytes. This many characters always leave room for the ending.
const PARTIAL_STEM_CHARS = 60;

/** Returns a name beside `path` that no program takes for the finished file. */
export function partialName(path: string): string {
  const stem = [...basename(path)].slice(0, PARTIAL_STEM_CHARS).join('');
  return join(dirname(path), `${stem}.${randomBytes(3).toString('hex')}.part`);
}

/** Gives a finished file or folder its real name. If that fails it is kept, and the error says where it is. */
export async function moveIntoPlace(partial: string, path: string): Promise<void> {
  try {
    await renameWithRetry(partial, path);
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error);
    // If the partial file is gone, the hint has nothing to point to.
    if (!existsSync(partial)) throw error;
    throw new SextantError('FileError', `Everything was written, but it could not be named ${path} (${cause}).`, {
      hint: `It is kept as ${partial}. Rename that yourself; if another program has ${basename(path)} open, close it first.`,
    });
  }
}

/** The file appears, or replaces an older one, only once all of it is on the disk. */
export async function writeWholeFile(
  given: string,
  pieces: FileChunks,
  { gzip = false }: { gzip?: boolean } = {},
): Promise<void> {
  const path = await realpath(given).catch(() => given);
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) throw new SextantError('FileError', `${given} is not a plain file.`);
  await access(dirname(path), constants.W_OK);
  // Windows would refuse to replace a read-only file only after all the work, and other systems would not refuse.
  if (existing) await access(path, constants.W_OK);
  const partial = partialName(path);
  const file = createWriteStream(partial, { flags: 'wx', flush: true, mode: existing?.mode });
  try {
    await (gzip ? pipeline(pieces, createGzip(), file) : pipeline(pieces, file));
  } catch (error) {
    // The stream may still be opening, and would make the file after it was removed.
    if (!file.closed) await new Promise<void>((resolve) => file.once('close', resolve));
    await retryWhileInUse(() => rm(partial, { force: true }));
    throw error;
  }
  await moveIntoPlace(partial, path);
}
