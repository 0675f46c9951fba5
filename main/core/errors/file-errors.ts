import type { ErrorData } from '../../../shared/errors';

const causes: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist',
  EACCES: 'may not be used by this account',
  EPERM: 'may not be used by this account',
  EBUSY: 'is in use by another program',
  EISDIR: 'is a folder',
  ENOTDIR: 'is not a folder',
  EROFS: 'is on a read-only disk',
  ENOSPC: 'cannot be written: the disk is full',
  EDQUOT: 'cannot be written: this account’s disk quota is used up',
  EFBIG: 'cannot be written: it would be larger than this disk or account allows a file to be',
  ENAMETOOLONG: 'has too long a name',
};

/** Each system gives EPERM for several reasons, and does not say which. */
const permissionCauses: Partial<Record<NodeJS.Platform, string>> = {
  win32: 'is read-only, is open in another program, or may not be used by this account',
  darwin: 'is locked, or is in a folder that Privacy & Security in System Settings keeps from this program',
};

// Sockets fail with some of the same codes, as when a firewall forbids a connection.
const SOCKET_CALLS: readonly string[] = ['connect', 'listen', 'bind'];

/** Returns undefined unless the error is one of the file system's usual refusals. */
export function describeFileError(error: unknown, platform: NodeJS.Platform = process.platform): ErrorData | undefined {
  const { code = '', path = 'The file', syscall = '' } = (error ?? {}) as NodeJS.ErrnoException;
  if (!Object.hasOwn(causes, code) || SOCKET_CALLS.includes(syscall)) return undefined;
  const cause = (code === 'EPERM' ? permissionCauses[platform] : undefined) ?? causes[code];
  return { name: 'FileError', message: `${path} ${cause}.`, code, labels: [] };
}
