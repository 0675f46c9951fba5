import { Database, Pencil, Plus, Trash2 } from 'lucide-react';
import { whenWritable } from '../../core/commands/conditions';
import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { openDatabase } from '../../core/tabs/open-tabs';
import { lazyView } from '../../ui/lazy-view';
import { askToRenameCollection, askToRenameDatabase, createCollection, showDrop } from './collection-actions';

registerFeature({
  pages: [
    definePage('database', {
      page: 'collections',
      label: 'Collections',
      order: 10,
      View: lazyView(async () => (await import('./CollectionsPage')).CollectionsPage),
    }),
  ],
  menuItems: [
    {
      id: 'collectionAdmin.newDatabase',
      label: 'New database…',
      icon: Plus,
      menu: 'connection',
      group: 'use',
      order: 40,
      when: whenWritable,
      run: ({ connection }) => createCollection(connection.id),
    },
    {
      id: 'collectionAdmin.list',
      label: 'Collections and sizes',
      icon: Database,
      menu: 'database',
      group: 'pages',
      order: 10,
      run: ({ target }) => openDatabase(target, { page: 'collections' }),
    },
    {
      id: 'collectionAdmin.newCollection',
      label: 'New collection…',
      icon: Plus,
      menu: 'database',
      group: 'data',
      order: 10,
      when: whenWritable,
      run: ({ target }) => createCollection(target.connectionId, target.database),
    },
    {
      id: 'collectionAdmin.renameDatabase',
      label: 'Rename the database…',
      icon: Pencil,
      menu: 'database',
      group: 'manage',
      order: 10,
      when: whenWritable,
      run: ({ target }) => askToRenameDatabase(target),
    },
    {
      id: 'collectionAdmin.dropDatabase',
      label: 'Drop the database…',
      icon: Trash2,
      menu: 'database',
      group: 'manage',
      order: 20,
      when: whenWritable,
      run: ({ target }) => showDrop(target),
    },
    {
      id: 'collectionAdmin.rename',
      label: 'Rename…',
      icon: Pencil,
      menu: 'collection',
      group: 'manage',
      order: 10,
      when: whenWritable,
      run: ({ target }) => askToRenameCollection(target),
    },
    {
      id: 'collectionAdmin.drop',
      label: 'Drop…',
      icon: Trash2,
      menu: 'collection',
      group: 'manage',
      order: 20,
      when: whenWritable,
      run: ({ target }) => showDrop(target),
    },
  ],
});
