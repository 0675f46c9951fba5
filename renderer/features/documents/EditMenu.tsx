import { ChevronDown, Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { useCatalog } from '../../core/catalog/catalog-store';
import { commandMenu } from '../../core/commands/menus';
import { useCapabilities } from '../../core/connections/capabilities';
import { Button, IconButton } from '../../ui/Button';
import { Menu } from '../../ui/Menu';
import { notifyProblem } from '../../ui/toasts';
import { whyRowsAreReadOnly, whyUnwritable } from './edit-rules';
import { useUnsaved } from './unsaved-edits';

export function EditMenu({ tab }: { tab: CollectionTab }): ReactNode {
  // The reason also depends on the account's privileges and on the shard key, which both arrive later.
  useCapabilities(tab.target.connectionId);
  useUnsaved(tab.id);
  const locked = useCatalog(() => whyRowsAreReadOnly(tab));
  return (
    <>
      {locked && <IconButton label={`Not editable. ${locked}`} icon={Lock} onClick={() => notifyProblem(locked)} />}
      {!whyUnwritable(tab) && (
        <Menu actions={() => commandMenu('edit')}>
          <Button tone="quiet">
            Edit
            <ChevronDown />
          </Button>
        </Menu>
      )}
    </>
  );
}
