import { Upload } from 'lucide-react';
import { WRITING_DOCUMENTS } from '../../../shared/capabilities/privileges';
import type { DatabaseTarget } from '../../../shared/query/target';
import { whyBarred } from '../../core/writes/why-barred';
import { showLazyDialog } from '../../ui/Dialog';
import { choosePath } from '../../ui/files';
import type { Action } from '../../ui/Menu';
import { notifyProblem } from '../../ui/toasts';

/** Without a collection, the file's name suggests one. */
export type ImportTarget = DatabaseTarget & { collection?: string };

export function showImport(target: ImportTarget, path: string): void {
  showLazyDialog(import('./ImportDialog'), { target, path });
}

export function importAction(target: ImportTarget): Action {
  const run = (): void => {
    const barred = whyBarred(target.connectionId, 'An import', { database: target.database, anyOf: WRITING_DOCUMENTS });
    if (barred) notifyProblem(barred);
    else choosePath('file', 'Import JSON, CSV, TSV or BSON', (path) => showImport(target, path));
  };
  return { label: 'Import a file…', icon: Upload, run };
}
