import { readFile, stat } from 'node:fs/promises';
import { messageOf, SextantError } from '../../../shared/errors';
import { describeFileError } from '../errors/file-errors';
import { expandHome } from './home-path';

/** This is far more than a bundle of every public authority, and little enough to read at once. */
const MOST_KEY_FILE_BYTES = 16 * 1024 * 1024;

/** Reads a key or a certificate that the form names under `section`. A failure is an error called `errorName`. */
export async function readKeyFile(path: string, errorName: string, section: string): Promise<Buffer> {
  const expanded = expandHome(path);
  const refusal = (message: string): SextantError =>
    new SextantError(errorName, message, { hint: `Correct the file’s path under ${section}.` });
  const unreadable = (error: unknown): never => {
    const withPath = Object.assign(error as Error, { path: expanded });
    throw refusal(describeFileError(withPath)?.message ?? messageOf(error));
  };
  const { size } = await stat(expanded).catch(unreadable);
  if (size > MOST_KEY_FILE_BYTES) throw refusal(`${expanded} is too large to be a key or a certificate.`);
  return readFile(expanded).catch(unreadable);
}
