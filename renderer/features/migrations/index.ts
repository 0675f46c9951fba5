import { ListOrdered } from 'lucide-react';
import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { openDatabase } from '../../core/tabs/open-tabs';
import { lazyView } from '../../ui/lazy-view';

registerFeature({
  pages: [
    definePage('database', {
      page: 'migrations',
      label: 'Migrations',
      order: 50,
      View: lazyView(async () => (await import('./MigrationsPage')).MigrationsPage),
    }),
  ],
  menuItems: [
    {
      id: 'migrations.open',
      label: 'Migrations',
      icon: ListOrdered,
      menu: 'database',
      group: 'pages',
      order: 50,
      run: ({ target }) => openDatabase(target, { page: 'migrations' }),
    },
  ],
});
