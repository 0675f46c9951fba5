// What can be done with a collection or a database, wherever its menu is.
import { ArchiveRestore, Archive, Braces, CopyPlus, Download, FolderOpen, ListOrdered } from 'lucide-react';
import { documentOf } from '../../shared/bson/value';
import type { Target } from '../../shared/contract/common';
import type { ConnectionInfo } from '../../shared/contract/connections';
import { isOpen } from '../connections/store';
import { showExport } from '../documents/operation-dialogs';
import { importAction } from '../import/actions';
import { policyActions } from '../policy/actions';
import { showLazyDialog } from '../ui/Dialog';
import type { Actions } from '../ui/Menu';
import { openDatabase } from '../workspace/store';

export function collectionActions(connection: ConnectionInfo, target: Target): Actions {
  const everything = { query: { filter: documentOf([]) } };
  const data = [
    !connection.policy.readOnly && importAction(target),
    { label: 'Export the collection…', icon: Download, run: (): void => showExport(target, everything) },
    {
      label: 'Copy the collection to…',
      icon: CopyPlus,
      run: (): void => showLazyDialog(import('../dump/CopyDialog'), { target, operation: everything }),
    },
    {
      label: 'Generate models…',
      icon: Braces,
      run: (): void => showLazyDialog(import('../models/ModelsDialog'), { target }),
    },
  ];
  return [isOpen(connection) ? data : [], policyActions(connection, target)];
}

export function databaseActions(connection: ConnectionInfo, database: string): Actions {
  const target = { connectionId: connection.id, database };
  const writable = !connection.policy.readOnly;
  const data = [
    writable && importAction(target),
    {
      label: 'Dump the database…',
      icon: Archive,
      run: (): void => showLazyDialog(import('../dump/DumpDialog'), { target }),
    },
    writable && {
      label: 'Restore a dump…',
      icon: ArchiveRestore,
      run: (): void => showLazyDialog(import('../dump/RestoreDialog'), { target }),
    },
  ];
  return [
    [
      { label: 'GridFS files', icon: FolderOpen, run: () => openDatabase(target, { page: 'files' }) },
      { label: 'Migrations', icon: ListOrdered, run: () => openDatabase(target, { page: 'migrations' }) },
    ],
    isOpen(connection) ? data : [],
    policyActions(connection, { database }),
  ];
}
