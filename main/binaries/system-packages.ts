// This file installs the shared libraries and programs that come from the operating system.
import { execFile } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { candidatesOnPath } from '../core/platform/search-path';
import { printStatus, runtimeUnavailable } from './resolve';

const run = promisify(execFile);

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findOnPath(program: string): string | undefined {
  return candidatesOnPath(program, process.env.PATH ?? '', process.platform).find(isProgram);
}

export function isRoot(): boolean {
  return process.getuid?.() === 0;
}

/** Newer Debian and Ubuntu releases add `t64` to some library packages. */
async function packageName(name: string): Promise<string> {
  const { stdout } = await run('apt-cache', ['policy', `${name}t64`]).catch(() => ({ stdout: '' }));
  return /: \d/.test(stdout) ? `${name}t64` : name;
}

/** Installs Debian packages when running as root; otherwise fails with the command to run. */
export async function installPackages(missing: string, packages: readonly string[]): Promise<void> {
  if (!findOnPath('apt-get')) {
    throw runtimeUnavailable(
      `${missing} is missing.`,
      `Install your system's equivalent of these Debian packages: ${packages.join(' ')}`,
    );
  }
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }, maxBuffer: Infinity };
  if (isRoot()) {
    printStatus(`${missing} is missing; installing ${packages.join(' ')}`);
    // One unreachable source fails the update, although the others may have all that is needed.
    await run('apt-get', ['update'], options).catch(() => undefined);
  }
  const args = ['install', '-y', '--no-install-recommends', ...(await Promise.all(packages.map(packageName)))];
  if (!isRoot())
    throw runtimeUnavailable(`${missing} is missing.`, `Run: sudo apt-get update && sudo apt-get ${args.join(' ')}`);
  // Another installation, such as an automatic update, may hold apt's lock for a while.
  await run('apt-get', ['-o', 'DPkg::Lock::Timeout=300', ...args], options);
}

export async function ensureLibraries(executable: string, packages: readonly string[]): Promise<void> {
  if (process.platform !== 'linux') return;
  const { stdout } = await run('ldd', [executable]).catch(() => ({ stdout: '' }));
  const missing = /(\S+) => not found/.exec(stdout)?.[1];
  if (missing) await installPackages(`The system library ${missing}`, packages);
}
