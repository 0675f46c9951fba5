// What can be done with a collection or a database, wherever its menu is.
import {
  Activity,
  Archive,
  ArchiveRestore,
  Boxes,
  Braces,
  CopyPlus,
  Database,
  Download,
  FolderOpen,
  ListOrdered,
  Pencil,
  Plus,
  Timer,
  Trash2,
} from 'lucide-react';
import { documentOf } from '../../../shared/bson/value';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { Target } from '../../../shared/query/target';
import { isOpen } from '../../core/connections/connection-store';
import { openDatabase } from '../../core/tabs/open-tabs';
import { isSharded } from '../../core/topology/describe-topology';
import { clusterOf } from '../../core/topology/topology-store';
import { showLazyDialog } from '../../ui/Dialog';
import type { Actions } from '../../ui/Menu';
import {
  createCollection,
  showDrop,
  askToRenameCollection,
  askToRenameDatabase,
} from '../collection-admin/collection-actions';
import { showExport } from '../export/show-export';
import { importAction } from '../import/show-import';
import { policyActions } from '../policy/policy-actions';
import { showDistribution } from '../sharding/show-distribution';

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
    isSharded(clusterOf(connection.id)) && {
      label: 'Shard key and distribution…',
      icon: Boxes,
      run: (): void => showDistribution(target),
    },
  ];
  const changes = [
    { label: 'Rename…', icon: Pencil, run: (): void => askToRenameCollection(target) },
    { label: 'Drop…', icon: Trash2, run: (): void => showDrop(target) },
  ];
  return [
    isOpen(connection) ? data : [],
    policyActions(connection, target),
    isOpen(connection) && !connection.policy.readOnly ? changes : [],
  ];
}

export function databaseActions(connection: ConnectionInfo, database: string): Actions {
  const target = { connectionId: connection.id, database };
  const writable = !connection.policy.readOnly;
  const data = [
    writable && { label: 'New collection…', icon: Plus, run: (): void => createCollection(connection.id, database) },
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
      { label: 'Collections and sizes', icon: Database, run: () => openDatabase(target, { page: 'collections' }) },
      { label: 'Profiler', icon: Timer, run: () => openDatabase(target, { page: 'profiler' }) },
      { label: 'Watch the database', icon: Activity, run: () => openDatabase(target, { page: 'changes' }) },
      { label: 'GridFS files', icon: FolderOpen, run: () => openDatabase(target, { page: 'files' }) },
      { label: 'Migrations', icon: ListOrdered, run: () => openDatabase(target, { page: 'migrations' }) },
    ],
    isOpen(connection) ? data : [],
    policyActions(connection, { database }),
    writable && isOpen(connection)
      ? [
          { label: 'Rename the database…', icon: Pencil, run: () => askToRenameDatabase(target) },
          { label: 'Drop the database…', icon: Trash2, run: () => showDrop(target) },
        ]
      : [],
  ];
}
