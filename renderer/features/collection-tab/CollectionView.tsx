import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { namespaceOf } from '../../../shared/query/target';
import { collectionMenu } from '../../core/commands/menus';
import { Slot } from '../../core/registry/Slot';
import type { TabProps } from '../../core/registry/tab-kind';
import { RegisteredPages } from '../../core/tabs/RegisteredPages';
import { IconButton } from '../../ui/Button';
import { Menu } from '../../ui/Menu';

export function CollectionView({ tab, connection }: TabProps<CollectionTab>): ReactNode {
  return (
    <RegisteredPages tab={tab} connection={connection} label="Collection views" placeName={namespaceOf(tab.target)}>
      <span className="button-group">
        <Slot name="collectionHeader" connection={connection} target={tab.target} />
        <Menu actions={() => collectionMenu(connection, tab.target)}>
          <IconButton compact label="Collection menu" icon={Ellipsis} />
        </Menu>
      </span>
    </RegisteredPages>
  );
}
