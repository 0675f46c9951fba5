import { ChevronDown, FilePlus, Lock, PencilLine, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { useCatalog } from '../../core/catalog/catalog-store';
import { useCapabilities } from '../../core/connections/capabilities';
import { Button, IconButton } from '../../ui/Button';
import { shortcutLabel } from '../../ui/keys';
import { Menu, type Action } from '../../ui/Menu';
import { notifyProblem } from '../../ui/toasts';
import { importAction } from '../import/show-import';
import { insertDocuments, writeInBulk } from './edit-dialogs';
import { whyRowsAreReadOnly, whyUnwritable } from './edit-rules';
import { useUnsaved } from './unsaved-edits';

export function writeActions(tab: CollectionTab): (Action & { keys?: string })[] {
  return [
    {
      label: 'Insert documents…',
      icon: FilePlus,
      keys: 'I',
      shortcut: shortcutLabel('I'),
      run: () => insertDocuments(tab),
    },
    { label: 'Update matching documents…', icon: PencilLine, run: () => writeInBulk(tab, 'update') },
    { label: 'Delete matching documents…', icon: Trash2, run: () => writeInBulk(tab, 'delete') },
  ];
}

export function EditMenu({ tab }: { tab: CollectionTab }): ReactNode {
  // The reason also depends on the account's privileges and on the shard key, which both arrive later.
  useCapabilities(tab.target.connectionId);
  useUnsaved(tab.id);
  const locked = useCatalog(() => whyRowsAreReadOnly(tab));
  return (
    <>
      {locked && <IconButton label={`Not editable. ${locked}`} icon={Lock} onClick={() => notifyProblem(locked)} />}
      {!whyUnwritable(tab) && (
        <Menu actions={() => [writeActions(tab), [importAction(tab.target)]]}>
          <Button tone="quiet">
            Edit
            <ChevronDown />
          </Button>
        </Menu>
      )}
    </>
  );
}
