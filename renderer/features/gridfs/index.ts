import { FolderOpen } from 'lucide-react';
import type { Tab } from '../../../shared/contract/tabs/kinds';
import type { FileDropOffer } from '../../core/registry/feature';
import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { openDatabase } from '../../core/tabs/open-tabs';
import { lazyView } from '../../ui/lazy-view';
import { bucketOfTab, showUpload } from './file-actions';

function offerUpload(tab: Tab): FileDropOffer | undefined {
  if (tab.kind !== 'database' || tab.page !== 'files') return undefined;
  const bucket = bucketOfTab(tab);
  return { title: `Upload to the bucket ${bucket.bucket}`, accept: (paths) => showUpload(bucket, paths) };
}

registerFeature({
  pages: [
    definePage('database', {
      page: 'files',
      label: 'Files',
      order: 40,
      View: lazyView(async () => (await import('./FilesPage')).FilesPage),
    }),
  ],
  menuItems: [
    {
      id: 'gridfs.open',
      label: 'GridFS files',
      icon: FolderOpen,
      menu: 'database',
      group: 'pages',
      order: 40,
      run: ({ target }) => openDatabase(target, { page: 'files' }),
    },
  ],
  fileDropTargets: [{ order: 10, offerFor: offerUpload }],
});
