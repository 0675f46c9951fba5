import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { lazyView } from '../../ui/lazy-view';

registerFeature({
  pages: [
    definePage('collection', {
      page: 'indexes',
      label: 'Indexes',
      order: 40,
      View: lazyView(async () => (await import('./IndexesPage')).default),
    }),
  ],
});
