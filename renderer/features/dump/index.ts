import { Archive, ArchiveRestore, CopyPlus } from 'lucide-react';
import { whenOpen, whenWritable } from '../../core/commands/conditions';
import { registerFeature } from '../../core/registry/registry';
import { EVERY_DOCUMENT } from '../../results/operation';
import { showLazyDialog } from '../../ui/Dialog';

registerFeature({
  menuItems: [
    {
      id: 'dump.copyCollection',
      label: 'Copy the collection to…',
      icon: CopyPlus,
      menu: 'collection',
      group: 'data',
      order: 30,
      when: whenOpen,
      run: ({ target }) => showLazyDialog(import('./CopyDialog'), { target, operation: EVERY_DOCUMENT }),
    },
    {
      id: 'dump.dump',
      label: 'Dump the database…',
      icon: Archive,
      menu: 'database',
      group: 'data',
      order: 30,
      when: whenOpen,
      run: ({ target }) => showLazyDialog(import('./DumpDialog'), { target }),
    },
    {
      id: 'dump.restore',
      label: 'Restore a dump…',
      icon: ArchiveRestore,
      menu: 'database',
      group: 'data',
      order: 40,
      when: whenWritable,
      run: ({ target }) => showLazyDialog(import('./RestoreDialog'), { target }),
    },
  ],
});
