import { Activity } from 'lucide-react';
import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { openDatabase } from '../../core/tabs/open-tabs';
import { lazyView } from '../../ui/lazy-view';

registerFeature({
  pages: [
    definePage('collection', {
      page: 'changes',
      label: 'Changes',
      order: 60,
      View: lazyView(async () => (await import('./change-pages')).CollectionChanges),
    }),
    definePage('database', {
      page: 'changes',
      label: 'Changes',
      order: 30,
      View: lazyView(async () => (await import('./change-pages')).DatabaseChanges),
    }),
    definePage('server', {
      page: 'changes',
      label: 'Changes',
      order: 20,
      View: lazyView(async () => (await import('./change-pages')).ServerChanges),
    }),
  ],
  menuItems: [
    {
      id: 'changeStreams.watchDatabase',
      label: 'Watch the database',
      icon: Activity,
      menu: 'database',
      group: 'pages',
      order: 30,
      run: ({ target }) => openDatabase(target, { page: 'changes' }),
    },
  ],
});
