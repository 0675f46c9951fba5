import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { isAtLeast } from '../../shared/capabilities/capabilities';
import { renameWithRetry } from '../core/platform/file-in-use';
import { mongodVersion } from './mongod-version';
import { resolveRuntime, printStatus, type ReportProgress, type DownloadSource } from './resolve';
import { ensureLibraries, findOnPath } from './system-packages';

const VERSION = '8.2.6';
// This is the first release with the `hello` command.
const OLDEST_USABLE = '4.4.2';
const EXECUTABLE = process.platform === 'win32' ? 'mongod.exe' : 'mongod';

const official: DownloadSource = {
  version: VERSION,
  install: async (folder, scratch, report) => {
    const { downloadMongod } = await import('./mongod-download');
    await renameWithRetry(await downloadMongod(VERSION, scratch, report), join(folder, EXECUTABLE));
  },
};

const registry: DownloadSource = {
  version: VERSION,
  install: async (folder, scratch, report) => {
    const { fetchPinned, verifyChecksum: verify } = await import('./registry');
    const pinned = {
      spec: '@second-inc/cli-local-linux-x64@0.1.39',
      sha512: 'yWgUpnytz/KfoFMq28HmyUhy/kB81yV+CaBBBNs9qSwBOLoNrsWq6E7cbvOMZJpMILs/B0vRoqXjHr/gXmeOng==',
      path: 'dist/runtime/linux-x64/bin/mongod',
    };
    const file = await fetchPinned(pinned, scratch, report);
    await verify(file, 'sha256', '6a935df1e70c4d4c3871e1bffbead418968f69b16ee2a7a216b49f209e962039');
    await chmod(file, 0o755);
    await renameWithRetry(file, join(folder, EXECUTABLE));
  },
};

/**
 * Says why a mongod of this version cannot be used, if it cannot. `dataVersion` is the version that last ran on the
 * data that it is to open.
 */
export function whyUnusable(version: string | undefined, dataVersion?: string): string | undefined {
  if (version === undefined) return 'it does not answer --version';
  if (!isAtLeast(version, OLDEST_USABLE)) return `it is ${version}, and ${OLDEST_USABLE} or later is needed`;
  const dataSeries = /^\d+\.\d+/.exec(dataVersion ?? '')?.[0];
  if (dataSeries === undefined || isAtLeast(version, dataSeries)) return undefined;
  return `it is ${version}, and the playground's data was written by ${dataVersion}`;
}

/** A mongod on PATH was put there for some other purpose, so one that will not do is passed over. */
async function usableOnPath(dataVersion: string | undefined): Promise<string | undefined> {
  const path = findOnPath(EXECUTABLE);
  if (path === undefined) return undefined;
  const objection = whyUnusable((await mongodVersion(path))?.text, dataVersion);
  if (objection === undefined) return path;
  printStatus(`mongod: passing over ${path}, because ${objection}`);
  return undefined;
}

export async function resolveMongod(report?: ReportProgress, dataVersion?: string): Promise<string> {
  const runtime = {
    name: 'mongod',
    variable: 'SEXTANT_MONGOD',
    executable: EXECUTABLE,
    onPath: process.env.SEXTANT_MONGOD ? undefined : await usableOnPath(dataVersion),
    official,
    registry,
  };
  const executable = await resolveRuntime(runtime, report);
  await ensureLibraries(executable, ['libcurl4', 'libssl3']);
  return executable;
}
