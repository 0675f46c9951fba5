import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { lazyView } from '../../ui/lazy-view';

registerFeature({
  pages: [
    definePage('collection', {
      page: 'schema',
      label: 'Schema',
      order: 30,
      View: lazyView(async () => (await import('./SchemaPage')).default),
    }),
  ],
});
