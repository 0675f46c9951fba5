import { basename } from 'node:path';
import type { importContract } from '../../shared/contract/import';
import { namespaceOf } from '../../shared/query/target';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { resourcesPerPage } from '../core/ipc/page-resources';
import { CollectionPreview } from './collection-preview';
import { previewImport, runImport } from './run';

export function importFeature({ connections, writer }: Core): Handlers<typeof importContract> {
  const collectionsOf = resourcesPerPage<CollectionPreview>();
  return {
    preview: async ({ previewId, path, options, target }, { signal, page }) => {
      if (!target) return previewImport(path, options, signal);
      const driver = connections.driver(target.connectionId);
      const create = (): CollectionPreview => new CollectionPreview(target);
      const collection = previewId ? collectionsOf(page).obtain(previewId, JSON.stringify(target), create) : create();
      const preview = await previewImport(path, options, signal, () => collection.sample(driver, signal));
      const warnings = await collection.notes(driver, signal);
      return { ...preview, notes: [...warnings, ...preview.notes] };
    },
    closePreview: ({ previewId }, { page }) => collectionsOf(page).close(previewId),
    start: ({ path, options, how, target, consent }) => {
      const request = { action: 'An import', title: `Import ${basename(path)} into ${namespaceOf(target)}` };
      return writer
        .admit(target, consent)
        .unjournaledJob(request, (permit, job) =>
          runImport(job, path, options, { ...how, ...permit.forCollection(target) }),
        );
    },
  };
}
