import { basename, join } from 'node:path';
import { getOS, type AnyOS } from 'mongodb-memory-server-core/lib/util/getos/index.js';
import { MongoBinaryDownload } from 'mongodb-memory-server-core/lib/util/MongoBinaryDownload.js';
import { downloadFile } from './download';
import type { ReportProgress } from './resolve';

export interface BuildPlatform {
  platform: string;
  arch: string;
  os: AnyOS;
}

/** Returns the nearest build that MongoDB publishes. MongoDB has none on ARM for Windows or for Debian. */
export function publishedBuild(system: BuildPlatform): BuildPlatform {
  const { platform, arch, os } = system;
  if (arch !== 'arm64') return system;
  // Windows on ARM runs x64 programs.
  if (platform === 'win32') return { ...system, arch: 'x64' };
  if ('dist' in os && /^debian/i.test(os.dist))
    return { ...system, os: { os: 'linux', dist: 'ubuntu', release: '22.04' } };
  return system;
}

/** Downloads and unpacks MongoDB's build for this system, and returns the path of `mongod`. */
export async function downloadMongod(version: string, downloadDir: string, report: ReportProgress): Promise<string> {
  class Download extends MongoBinaryDownload {
    // The library's own download skips certificate checks, ignores NO_PROXY, and retries for minutes.
    override async download(address: string): Promise<string> {
      const file = join(downloadDir, basename(new URL(address).pathname));
      await downloadFile(address, file, file.endsWith('.md5') ? () => undefined : report);
      return file;
    }
  }

  const build = publishedBuild({ platform: process.platform, arch: process.arch, os: await getOS() });
  return new Download({ ...build, version, downloadDir, checkMD5: true }).getMongodPath();
}
