import { downloadArtifact } from '@electron/get';
import checksums from '../../node_modules/electron/checksums.json' with { type: 'json' };
import { percentReporter, type Report } from '../../main/runtimes/resolve';
import { limits } from '../../shared/limits';
import { unzip } from './unzip';

/**
 * The `electron` package's own download: its downloader, checksums and variables (such as
 * ELECTRON_MIRROR), but into the user's cache, and giving way when the server does not answer.
 */
export async function installOfficial(version: string, folder: string, scratch: string, report: Report): Promise<void> {
  const progress = percentReporter(report);
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(new Error('the server did not answer')), limits.downloadConnectMs);
  try {
    const zip = await downloadArtifact({
      version,
      artifactName: 'electron',
      cacheRoot: scratch,
      tempDirectory: scratch,
      checksums: process.env.electron_use_remote_checksums ? undefined : checksums,
      downloadOptions: {
        quiet: true,
        signal: silence.signal,
        getProgressCallback: ({ percent }: { percent: number }) => {
          clearTimeout(timer);
          progress(percent);
          return Promise.resolve();
        },
      },
    });
    await unzip(zip, folder, (name) => name);
  } finally {
    clearTimeout(timer);
  }
}
