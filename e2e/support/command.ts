import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './app';

export const CLI = join(ROOT, 'out', 'main', 'cli.js');
export const headless = () => ({ ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '' });

/** Runs the built command with no display, unless `env` gives one. */
export function sextantWith(env, args) {
  return new Promise((resolve) =>
    execFile('node', [CLI, ...args], { env: { ...headless(), ...env } }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

export const sextant = (...args) => sextantWith({}, args);
