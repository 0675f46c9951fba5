import type { ErrorData } from '../../shared/errors';

const causes: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist',
  EACCES: 'may not be used by this account',
  EPERM: 'may not be used by this account',
  EISDIR: 'is a folder',
  ENOTDIR: 'is not a folder',
  EROFS: 'is on a read-only disk',
  ENOSPC: 'cannot be written: the disk is full',
  ENAMETOOLONG: 'has too long a name',
};

/** Nothing unless it is one of the file system's usual refusals. */
export function describeFileError(error: unknown): ErrorData | undefined {
  const { code = '', path = 'The file' } = (error ?? {}) as NodeJS.ErrnoException;
  return Object.hasOwn(causes, code)
    ? { name: 'FileError', message: `${path} ${causes[code]}.`, labels: [] }
    : undefined;
}
