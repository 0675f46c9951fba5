import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import { databaseMenu } from '../../core/commands/menus';
import type { TabProps } from '../../core/registry/tab-kind';
import { RegisteredPages } from '../../core/tabs/RegisteredPages';
import { IconButton } from '../../ui/Button';
import { Menu } from '../../ui/Menu';

export function DatabaseView({ tab, connection }: TabProps<DatabaseTab>): ReactNode {
  return (
    <RegisteredPages tab={tab} connection={connection} label="Database views" placeName={tab.database}>
      <Menu actions={() => databaseMenu(connection, tab.database)}>
        <IconButton compact label="Database menu" icon={Ellipsis} />
      </Menu>
    </RegisteredPages>
  );
}
