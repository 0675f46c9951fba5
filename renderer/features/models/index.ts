import { Braces } from 'lucide-react';
import { whenOpen } from '../../core/commands/conditions';
import { registerFeature } from '../../core/registry/registry';
import { showLazyDialog } from '../../ui/Dialog';

registerFeature({
  menuItems: [
    {
      id: 'models.generate',
      label: 'Generate models…',
      icon: Braces,
      menu: 'collection',
      group: 'data',
      order: 40,
      when: whenOpen,
      run: ({ target }) => showLazyDialog(import('./ModelsDialog'), { target }),
    },
  ],
});
