import type { RequestOptions } from 'node:https';
import type { URL } from 'node:url';
import { getOS } from 'mongodb-memory-server-core/lib/util/getos/index.js';
import { MongoBinaryDownload } from 'mongodb-memory-server-core/lib/util/MongoBinaryDownload.js';
import { limits } from '../../shared/limits';
import { percentReporter, type Report } from './resolve';

/** Downloads and unpacks MongoDB's build for this system, and returns the path of `mongod`. */
export async function downloadMongod(version: string, downloadDir: string, report: Report): Promise<string> {
  const progress = percentReporter(report);

  class Download extends MongoBinaryDownload {
    // The library skips certificate checks unless npm's configuration asks for them, and retries for minutes.
    override httpDownload(url: URL, options: RequestOptions, file: string, partial: string): Promise<string> {
      return super.httpDownload(
        url,
        { ...options, rejectUnauthorized: true },
        file,
        partial,
        1,
        0,
        limits.downloadConnectMs,
      );
    }

    // Standard output is kept for the playground's URI.
    override printDownloadProgress(chunk: { length: number }): void {
      this.dlProgress.current += chunk.length;
      progress(this.dlProgress.current / this.dlProgress.length);
    }
  }

  return new Download({ version, downloadDir, os: await getOS(), checkMD5: true }).getMongodPath();
}
