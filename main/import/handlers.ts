import { basename } from 'node:path';
import type { importContract } from '../../shared/contract/import';
import { namespaceOf } from '../../shared/query/target';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { cappedNotes, sampleTypes } from './destination';

/** Its tables of encodings are large, so it is loaded when first used. */
const importing = (): Promise<typeof import('./run')> => import('./run');

export function importFeature({ connections, jobs }: Core): Handlers<typeof importContract> {
  return {
    preview: async ({ path, options, target }, { signal }) => {
      const types = target && (() => sampleTypes(connections.driver(target.connectionId), target, signal));
      const preview = await (await importing()).previewImport(path, options, undefined, types);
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
        async (job) => (await importing()).runImport(job, path, options, { ...how, driver, target, consent }),
      );
    },
  };
}
