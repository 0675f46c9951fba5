import { Upload } from 'lucide-react';
import type { DatabaseTarget } from '../../shared/contract/common';
import { call } from '../ipc';
import { showLazyDialog } from '../ui/Dialog';
import type { Action } from '../ui/Menu';
import { notifyFailure } from '../ui/toasts';

/** Without a collection, the file's name suggests one. */
export type ImportTarget = DatabaseTarget & { collection?: string };

export function showImport(target: ImportTarget, path: string): void {
  showLazyDialog(import('./ImportDialog'), { target, path });
}

export function importAction(target: ImportTarget): Action {
  const run = (): void =>
    void call('jobs.choose', { kind: 'file', title: 'Import JSON, CSV, TSV or BSON' }).then(
      (path) => path && showImport(target, path),
      notifyFailure,
    );
  return { label: 'Import a file…', icon: Upload, run };
}
