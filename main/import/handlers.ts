import { basename } from 'node:path';
import type { importContract } from '../../shared/contract/import';
import { namespaceOf } from '../../shared/query/target';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';
import type { Jobs } from '../jobs/jobs';
import { previewImport, runImport } from './run';

export function importHandlers(connections: Connections, jobs: Jobs): Handlers<typeof importContract> {
  return {
    preview: ({ path, options }) => previewImport(path, options),
    start: ({ path, options, how, target, consent }) => {
      const driver = connections.writable(target.connectionId, consent, 'An import');
      return jobs.start(
        {
          title: `Import ${basename(path)} into ${namespaceOf(target)}`,
          connectionIds: [target.connectionId],
          writes: target,
        },
        (job) => runImport(job, path, options, { ...how, driver, target, consent }),
      );
    },
  };
}
