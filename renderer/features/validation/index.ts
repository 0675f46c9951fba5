import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { lazyView } from '../../ui/lazy-view';

registerFeature({
  pages: [
    definePage('collection', {
      page: 'validation',
      label: 'Validation',
      order: 50,
      View: lazyView(async () => (await import('./ValidationPage')).default),
    }),
  ],
});
