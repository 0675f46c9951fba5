import { downloadArtifact } from '@electron/get';
import checksums from '../../node_modules/electron/checksums.json' with { type: 'json' };
import { downloadFile } from '../../main/binaries/download';
import type { ReportProgress } from '../../main/binaries/resolve';
import { unzip } from './unzip';

/**
 * Downloads Electron as the `electron` package does, with its checksums and variables (such as ELECTRON_MIRROR), but
 * into the user's cache.
 */
export async function installOfficial(
  version: string,
  folder: string,
  scratch: string,
  report: ReportProgress,
): Promise<void> {
  const zip = await downloadArtifact({
    version,
    artifactName: 'electron',
    cacheRoot: scratch,
    tempDirectory: scratch,
    checksums: process.env.electron_use_remote_checksums ? undefined : checksums,
    downloader: {
      download: (address: string, file: string) =>
        downloadFile(address, file, file.endsWith('.zip') ? report : () => undefined),
    },
  });
  await unzip(zip, folder, (name) => name);
}
