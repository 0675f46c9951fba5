import { useMemo, type ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { ServerTab } from '../../../shared/contract/tabs/server-tab';
import { ConnectionDot, NotConnected } from '../../core/connections/connection-status';
import { isOpen } from '../../core/connections/connection-store';
import { updateTab } from '../../core/tabs/tab-store';
import type { Choice } from '../../ui/fields';
import { PageTabs } from '../../ui/PageTabs';
import { ChangeFeed } from '../change-streams/ChangeFeed';
import { OperationsPage } from './OperationsPage';

const pages: readonly Choice<ServerTab['page']>[] = [
  { value: 'operations', label: 'Operations' },
  { value: 'changes', label: 'Changes' },
];

export default function ServerView({ tab, connection }: { tab: ServerTab; connection: ConnectionInfo }): ReactNode {
  const { connectionId, page } = tab;
  const scope = useMemo(() => ({ connectionId }), [connectionId]);
  const where = (
    <span className="row muted small">
      <ConnectionDot connection={connection} />
      <span className="clip">{connection.name}</span>
    </span>
  );
  return (
    <PageTabs
      label="Server views"
      value={page}
      pages={pages}
      onChange={(next) => updateTab(tab, { page: next })}
      aside={where}
    >
      {!isOpen(connection) ? (
        <NotConnected connection={connection} />
      ) : page === 'changes' ? (
        <ChangeFeed tab={tab} scope={scope} />
      ) : (
        <OperationsPage connectionId={connectionId} />
      )}
    </PageTabs>
  );
}
