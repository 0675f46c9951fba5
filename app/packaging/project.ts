import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

export const PROJECT_ROOT = join(import.meta.dirname, '..', '..');
export const DIST = join(PROJECT_ROOT, 'dist');

/** Returns the program's standard output. Its errors go to the terminal. */
export function runProgram(program: string, args: readonly string[], cwd: string = PROJECT_ROOT): string {
  return execFileSync(program, args, {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
    shell: process.platform === 'win32',
  }).toString();
}
