import { basename } from 'node:path';
import type { exportContract } from '../../shared/contract/export';
import { formatOfFile } from '../../shared/export/options';
import { safeName } from '../../shared/file-names';
import { namespaceOf } from '../../shared/query/target';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { runExport } from './run';

export function exportFeature({ connections, jobs, files }: Core): Handlers<typeof exportContract> {
  return {
    start: async ({ target, subject, options, gzip }) => {
      const driver = connections.driver(target.connectionId);
      const path = await files.chooseToSave(
        'Export',
        safeName(`${target.collection}.${options.format}${gzip ? '.gz' : ''}`),
      );
      if (path === undefined) return undefined;
      // As on the command line, the extension has the last word, so that a file is what its name says.
      const format = formatOfFile(path) ?? options.format;
      return jobs.start(
        { title: `Export ${namespaceOf(target)} to ${basename(path)}`, connectionIds: [target.connectionId] },
        (job) => runExport(job, driver, target, subject, path, { ...options, format }),
      );
    },
  };
}
