import { TIME_SERIES_KEEPS_NAME } from '../../../shared/collection-admin/options';
import { SextantError } from '../../../shared/errors';
import { namespaceOf, sameTarget, type DatabaseTarget, type Target } from '../../../shared/query/target';
import { collectionsOf } from '../../core/catalog/catalog-store';
import { announceEverythingChanged } from '../../core/data-changes/data-changes';
import { jobEnded } from '../../core/jobs/job-store';
import { followRename } from '../../core/tabs/tab-renames';
import { useWorkspace } from '../../core/tabs/tab-store';
import { askConsent } from '../../core/writes/consent';
import { whyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { call } from '../../ipc';
import { showLazyDialog } from '../../ui/Dialog';
import { askName } from '../../ui/questions';
import { notify } from '../../ui/toasts';
import { hasEditsTooLargeToStore } from '../documents/unsaved-edits';

export async function afterCatalogChange(target: DatabaseTarget, said: string): Promise<void> {
  notify(said);
  await announceEverythingChanged(target);
}

/** Without `database`, the dialog asks for the database's name too. */
export function createCollection(connectionId: string, database?: string): void {
  showLazyDialog(import('./CreateDialog'), { connectionId, database });
}

export function showDrop(target: DatabaseTarget | Target): void {
  showLazyDialog(import('./DropDialog'), { target });
}

/** A renamed collection's tabs start afresh from their stored state, which leaves out very large edits. */
function refuseWithLargeEdits({ connectionId, database, collection }: DatabaseTarget & Partial<Target>): void {
  for (const tab of useWorkspace.getState().tabs)
    if (
      tab.kind === 'collection' &&
      sameTarget(tab.target, { connectionId, database, collection: collection ?? tab.target.collection }) &&
      hasEditsTooLargeToStore(tab)
    )
      throw new SextantError(
        'UnsavedChanges',
        `${namespaceOf(tab.target)} has large unsaved changes. Save or discard them first.`,
      );
}

export function askToRenameCollection(target: Target): void {
  const entry = collectionsOf(target.connectionId, target.database)?.find(({ name }) => name === target.collection);
  askName({
    title: `Rename ${namespaceOf(target)}`,
    initial: target.collection,
    barred:
      entry?.kind === 'timeseries'
        ? TIME_SERIES_KEEPS_NAME
        : whyUnjournaledIsBarred(target.connectionId, 'Renaming', {
            database: target.database,
            anyOf: ['renameCollectionSameDB', 'dropCollection'],
          }),
    action: 'Rename',
    note: () => 'Applications and views that use the old name will find nothing under it, and its change streams end.',
    run: async (name) => {
      refuseWithLargeEdits(target);
      await call('collectionAdmin.rename', {
        target,
        name,
        consent: await askConsent(target.connectionId, `Rename ${namespaceOf(target)} to ${name}`),
      });
      followRename(target, { ...target, collection: name });
      await afterCatalogChange(target, `Renamed to ${name}`);
    },
  });
}

export function askToRenameDatabase(target: DatabaseTarget): void {
  askName({
    title: `Rename the database ${target.database}`,
    initial: target.database,
    barred: whyUnjournaledIsBarred(target.connectionId, 'Renaming', {
      database: target.database,
      anyOf: ['renameCollectionSameDB', 'dropCollection'],
    }),
    action: 'Rename',
    note: () =>
      'The server copies each collection to the new name, one after another. Stop the applications that write to it first. Users and roles stay with the old name.',
    run: async (name) => {
      refuseWithLargeEdits(target);
      await jobEnded(
        await call('collectionAdmin.renameDatabase', {
          target,
          name,
          consent: await askConsent(target.connectionId, `Rename the database ${target.database} to ${name}`),
        }),
      );
      followRename(target, { ...target, database: name });
    },
  });
}
