import { Compass, Ellipsis, FlaskConical, Plus, Unplug } from 'lucide-react';
import { lazy, Suspense, type ReactNode } from 'react';
import { PLAYGROUND_ID } from '../../shared/connections/identity';
import type { ConnectionInfo } from '../../shared/contract/connections';
import type { CollectionTab } from '../../shared/contract/tabs/collection-tab';
import type { Tab } from '../../shared/contract/tabs/kinds';
import { namespaceOf } from '../../shared/query/target';
import { connect } from '../core/connections/connect';
import { ConnectionDot, NotConnected, ReconnectingBanner } from '../core/connections/connection-status';
import { isOpen, useConnection, useConnections } from '../core/connections/connection-store';
import { ProductionBanner } from '../core/connections/ProtectionBadge';
import { connectionOf, updateTab } from '../core/tabs/tab-store';
import { editConnection } from '../features/connections/connection-actions';
import { DocumentsPage } from '../features/documents/DocumentsPage';
import { AccessSummary } from '../features/policy/AccessSummary';
import { PlacementButton } from '../features/sharding/PlacementButton';
import { collectionActions } from '../features/sidebar/place-actions';
import { TransactionBanner } from '../features/transactions/TransactionBar';
import { Button, IconButton } from '../ui/Button';
import { shortcutLabel } from '../ui/keys';
import { Menu } from '../ui/Menu';
import { PageTabs } from '../ui/PageTabs';
import { Placeholder } from '../ui/states';
import { collectionPages } from './pages';

const ClusterView = lazy(() => import('../features/cluster/ClusterView'));
const DatabaseView = lazy(() => import('../features/database-tab/DatabaseView'));
const HistoryView = lazy(() => import('../features/write-history/HistoryView'));
const ServerView = lazy(() => import('../features/server-activity/ServerView'));

/** These have nothing to show without the server. */
const serverPages = {
  schema: lazy(() => import('../features/schema/SchemaPage')),
  indexes: lazy(() => import('../features/indexes/IndexesPage')),
  validation: lazy(() => import('../features/validation/ValidationPage')),
  changes: lazy(() => import('../features/change-streams/ChangesPage')),
};
const draftPages = { documents: DocumentsPage, pipeline: lazy(() => import('../features/pipeline/PipelinePage')) };

function CollectionView({ tab, connection }: { tab: CollectionTab; connection: ConnectionInfo }): ReactNode {
  const Page = { ...draftPages, ...serverPages }[tab.page];
  const where = (
    <span className="row muted small">
      <ConnectionDot connection={connection} />
      <span className="clip">{`${connection.name} › ${namespaceOf(tab.target)}`}</span>
      <span className="button-group">
        <PlacementButton target={tab.target} />
        <AccessSummary connection={connection} target={tab.target} />
        <Menu actions={() => collectionActions(connection, tab.target)}>
          <IconButton compact label="Collection menu" icon={Ellipsis} />
        </Menu>
      </span>
    </span>
  );
  return (
    <PageTabs
      label="Collection views"
      value={tab.page}
      pages={collectionPages}
      onChange={(page) => updateTab(tab, { page })}
      aside={where}
    >
      <Suspense>
        {tab.page in draftPages || isOpen(connection) ? (
          <Page tab={tab} connection={connection} />
        ) : (
          <NotConnected connection={connection} />
        )}
      </Suspense>
    </PageTabs>
  );
}

export function TabContent({ tab }: { tab: Tab }): ReactNode {
  const connection = useConnection(connectionOf(tab));
  if (!connection) return <Placeholder icon={Unplug} title="This tab’s connection is no longer saved" />;
  return (
    <>
      <ProductionBanner connection={connection} />
      <ReconnectingBanner connection={connection} />
      <TransactionBanner connection={connection} />
      <Suspense>
        {tab.kind === 'cluster' && <ClusterView tab={tab} connection={connection} />}
        {tab.kind === 'database' && <DatabaseView tab={tab} connection={connection} />}
        {tab.kind === 'server' && <ServerView tab={tab} connection={connection} />}
        {tab.kind === 'history' && <HistoryView tab={tab} connection={connection} />}
        {tab.kind === 'collection' && <CollectionView tab={tab} connection={connection} />}
      </Suspense>
    </>
  );
}

/** Shown while no tab is open. */
export function Welcome(): ReactNode {
  const { connections } = useConnections();
  const pending = connections.find(({ status }) => status.state === 'connecting' || status.state === 'failed');
  if (pending) return <NotConnected connection={pending} />;
  const playgroundOpen = connections.some((connection) => connection.id === PLAYGROUND_ID && isOpen(connection));
  const title = connections.some(isOpen) ? 'Pick a collection' : 'Connect to MongoDB';
  return (
    <Placeholder
      icon={Compass}
      title={title}
      detail={`Choose from the sidebar, or press ${shortcutLabel('K')} to search every collection and command.`}
    >
      <Button icon={Plus} onClick={() => editConnection()}>
        New connection
      </Button>
      {!playgroundOpen && (
        <Button icon={FlaskConical} onClick={() => connect(PLAYGROUND_ID)}>
          Start the playground
        </Button>
      )}
    </Placeholder>
  );
}
