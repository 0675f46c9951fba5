import { WRITING_DOCUMENTS } from '../../../shared/capabilities/privileges';
import type { Tab } from '../../../shared/contract/tabs/kinds';
import { namespaceOf, type DatabaseTarget } from '../../../shared/query/target';
import type { FileDropOffer } from '../../core/registry/feature';
import { whyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { showLazyDialog } from '../../ui/Dialog';
import { choosePath } from '../../ui/files';
import { notifyProblem } from '../../ui/toasts';

/** Without a collection, the file's name suggests one. */
export type ImportTarget = DatabaseTarget & { collection?: string };

export function showImport(target: ImportTarget, path: string): void {
  showLazyDialog(import('./ImportDialog'), { target, path });
}

export function chooseFileToImport(target: ImportTarget): void {
  const barred = whyUnjournaledIsBarred(target.connectionId, 'An import', {
    database: target.database,
    anyOf: WRITING_DOCUMENTS,
  });
  if (barred) notifyProblem(barred);
  else choosePath('file', 'Import JSON, CSV, TSV or BSON', (path) => showImport(target, path));
}

export function offerImport(tab: Tab): FileDropOffer | undefined {
  if (tab.kind !== 'collection' && tab.kind !== 'database') return undefined;
  const target = tab.kind === 'collection' ? tab.target : { connectionId: tab.connectionId, database: tab.database };
  return {
    title: `Import into ${tab.kind === 'collection' ? namespaceOf(tab.target) : tab.database}`,
    accept: ([path = '', another]) =>
      another ? notifyProblem('Import one file at a time.') : showImport(target, path),
  };
}
