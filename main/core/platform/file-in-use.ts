// Windows refuses to rename a file while another program has it open, as a virus scanner does with every new file.
import { rename } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';

export const RENAME_PATIENCE_MS = 30_000;
const FIRST_WAIT_MS = 10;
const LONGEST_WAIT_MS = 500;

const IN_USE_ON_WINDOWS: readonly string[] = ['EPERM', 'EACCES', 'EBUSY'];

/**
 * Returns true if a refusal may only mean that another program has the file open. That is an obstacle only on Windows.
 */
export function mayBeInUse(error: unknown, platform: NodeJS.Platform): boolean {
  const { code = '' } = (error ?? {}) as NodeJS.ErrnoException;
  return platform === 'win32' && IN_USE_ON_WINDOWS.includes(code);
}

export interface RetryOptions {
  platform?: NodeJS.Platform;
  patienceMs?: number;
}

/** Repeats a step that replaces or removes a file, for as long as the file may only be in use. */
export async function retryWhileInUse<T>(
  step: () => Promise<T>,
  { platform = process.platform, patienceMs = RENAME_PATIENCE_MS }: RetryOptions = {},
): Promise<T> {
  let waitedMs = 0;
  for (let waitMs = FIRST_WAIT_MS; ; waitMs = Math.min(waitMs * 2, LONGEST_WAIT_MS)) {
    try {
      return await step();
    } catch (error) {
      if (!mayBeInUse(error, platform) || waitedMs >= patienceMs) throw error;
    }
    await delay(waitMs);
    waitedMs += waitMs;
  }
}

/** Use this in place of `rename`. */
export function renameWithRetry(from: string, to: string): Promise<void> {
  return retryWhileInUse(() => rename(from, to));
}
