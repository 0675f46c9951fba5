import { basename } from 'node:path';
import type { importContract } from '../../shared/contract/import';
import { namespaceOf } from '../../shared/query/target';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { cappedNotes, sampleDocuments } from './destination';
import { previewImport, runImport } from './run';

export function importFeature({ connections, jobs }: Core): Handlers<typeof importContract> {
  return {
    preview: async ({ path, options, target }, { signal }) => {
      const sample = target && (() => sampleDocuments(connections.driver(target.connectionId), target, signal));
      const preview = await previewImport(path, options, signal, sample);
      const warnings = target ? await cappedNotes(connections.driver(target.connectionId), target, signal) : [];
      return { ...preview, notes: [...warnings, ...preview.notes] };
    },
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
