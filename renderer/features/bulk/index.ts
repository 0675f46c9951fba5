import { PencilLine, Trash2 } from 'lucide-react';
import type { BulkKind } from '../../../shared/bulk/draft';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { tabCommands } from '../../core/registry/command';
import { registerFeature } from '../../core/registry/registry';
import { showLazyDialog } from '../../ui/Dialog';
import { notifyProblem } from '../../ui/toasts';
import { whyUnwritable } from '../documents/edit-rules';

function writeInBulk(tab: CollectionTab, kind: BulkKind): void {
  const refusal = whyUnwritable(tab, kind === 'delete' ? 'remove' : 'update');
  if (refusal) notifyProblem(refusal);
  else showLazyDialog(import('./BulkDialog'), { tab, kind });
}

registerFeature({
  commands: tabCommands({ kind: 'collection', page: 'documents' }, [
    {
      id: 'bulk.update',
      label: 'Update matching documents…',
      icon: PencilLine,
      menus: [{ menu: 'edit', group: 'documents', order: 20 }],
      run: (tab) => writeInBulk(tab, 'update'),
    },
    {
      id: 'bulk.delete',
      label: 'Delete matching documents…',
      icon: Trash2,
      menus: [{ menu: 'edit', group: 'documents', order: 30 }],
      run: (tab) => writeInBulk(tab, 'delete'),
    },
  ]),
});
