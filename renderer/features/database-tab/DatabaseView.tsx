import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import { ConnectionDot, NotConnected } from '../../core/connections/connection-status';
import { isOpen } from '../../core/connections/connection-store';
import { updateTab } from '../../core/tabs/tab-store';
import { IconButton } from '../../ui/Button';
import type { Choice } from '../../ui/fields';
import { Menu } from '../../ui/Menu';
import { PageTabs } from '../../ui/PageTabs';
import { ChangeFeed } from '../change-streams/ChangeFeed';
import { CollectionsPage } from '../collection-admin/CollectionsPage';
import { FilesPage } from '../gridfs/FilesPage';
import { MigrationsPage } from '../migrations/MigrationsPage';
import { ProfilerPage } from '../profiler/ProfilerPage';
import { databaseActions } from '../sidebar/place-actions';

const pages: readonly Choice<DatabaseTab['page']>[] = [
  { value: 'collections', label: 'Collections' },
  { value: 'profiler', label: 'Profiler' },
  { value: 'changes', label: 'Changes' },
  { value: 'files', label: 'Files' },
  { value: 'migrations', label: 'Migrations' },
];

function DatabaseChanges({ tab }: { tab: DatabaseTab }): ReactNode {
  return <ChangeFeed tab={tab} scope={{ connectionId: tab.connectionId, database: tab.database }} />;
}

export default function DatabaseView({ tab, connection }: { tab: DatabaseTab; connection: ConnectionInfo }): ReactNode {
  const Page = {
    collections: CollectionsPage,
    profiler: ProfilerPage,
    changes: DatabaseChanges,
    files: FilesPage,
    migrations: MigrationsPage,
  }[tab.page];
  const where = (
    <span className="row muted small">
      <ConnectionDot connection={connection} />
      <span className="clip">{`${connection.name} › ${tab.database}`}</span>
      <Menu actions={() => databaseActions(connection, tab.database)}>
        <IconButton compact label="Database menu" icon={Ellipsis} />
      </Menu>
    </span>
  );
  return (
    <PageTabs
      label="Database views"
      value={tab.page}
      pages={pages}
      onChange={(page) => updateTab(tab, { page })}
      aside={where}
    >
      {isOpen(connection) || (tab.page === 'profiler' && tab.log) ? (
        <Page tab={tab} connection={connection} />
      ) : (
        <NotConnected connection={connection} />
      )}
    </PageTabs>
  );
}
