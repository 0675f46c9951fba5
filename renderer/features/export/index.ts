import { Download } from 'lucide-react';
import { whenOpen } from '../../core/commands/conditions';
import { registerFeature } from '../../core/registry/registry';
import { EVERY_DOCUMENT } from '../../results/operation';
import { showExport } from './show-export';

registerFeature({
  menuItems: [
    {
      id: 'export.collection',
      label: 'Export the collection…',
      icon: Download,
      menu: 'collection',
      group: 'data',
      order: 20,
      when: whenOpen,
      run: ({ target }) => showExport(target, EVERY_DOCUMENT),
    },
  ],
});
