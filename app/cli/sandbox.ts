// Chromium's sandbox needs user namespaces, which Ubuntu 24.04 forbids, or else a helper that root owns.
import { dirname, join } from 'node:path/posix';
import { SextantError } from '../../shared/errors';

/** Returns true if Chromium wrote this line because it found no way to start its sandbox. */
export function isSandboxAbort(line: string): boolean {
  return /FATAL.*(SUID sandbox helper binary|No usable sandbox)/.test(line);
}

export function sandboxError(electron: string): SextantError {
  const helper = `'${join(dirname(electron), 'chrome-sandbox').replaceAll("'", "'\\''")}'`;
  return new SextantError('NoSandbox', 'Chromium could not start its sandbox, so the window did not open.', {
    hint: [
      'Where user namespaces are restricted, as on Ubuntu 24.04, its helper must belong to root. Run this once:',
      `  sudo chown root:root ${helper} && sudo chmod 4755 ${helper}`,
      'To run without that protection instead, add --no-sandbox.',
    ].join('\n'),
  });
}
