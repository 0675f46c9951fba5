import { History, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { HistoryTab } from '../../../shared/contract/tabs/history-tab';
import { limits } from '../../../shared/limits';
import { formatBytes, plural } from '../../../shared/quantities';
import { connect } from '../../core/connections/connect';
import { updateTab } from '../../core/tabs/tab-store';
import { useWrites } from '../../core/write-history/history-store';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { confirmAction } from '../../ui/questions';
import { Placeholder } from '../../ui/states';
import { notifyFailure } from '../../ui/toasts';
import { showProtection } from '../policy/policy-actions';
import { WriteBrowser } from './WriteBrowser';

export default function HistoryView({ tab, connection }: { tab: HistoryTab; connection: ConnectionInfo }): ReactNode {
  const { id: connectionId, name, policy, status } = connection;
  const entries = useWrites(connectionId);
  if (entries.length === 0) {
    return policy.journal ? (
      <Placeholder
        icon={History}
        title="No writes yet"
        detail={`What you write to ${name} is listed here with its changes, and can be undone for ${limits.journalDays} days.`}
      />
    ) : (
      <Placeholder
        icon={History}
        title="The undo journal is off"
        detail={`Writes to ${name} are not kept, and cannot be undone.`}
      >
        <Button onClick={() => showProtection(connection)}>Protection…</Button>
      </Placeholder>
    );
  }
  const clear = (): void =>
    confirmAction({
      title: `Clear the history of ${name}?`,
      body: 'The documents that it holds are deleted from this computer, and its writes can no longer be undone. Nothing changes on the server.',
      action: 'Clear',
      run: () => void call('writeHistory.clear', { connectionId }).catch(notifyFailure),
    });
  const bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
  return (
    <>
      <div className="toolbar">
        <h1>History</h1>
        <span className="grow clip muted small">
          {plural(entries.length, 'write')} to {name}, in {formatBytes(bytes)} on this computer, kept for{' '}
          {limits.journalDays} days
        </span>
        {(status.state === 'closed' || status.state === 'failed') && (
          <Button compact onClick={() => connect(connectionId)}>
            Connect to undo
          </Button>
        )}
        <Button tone="quiet" icon={Trash2} onClick={clear}>
          Clear history
        </Button>
      </div>
      <WriteBrowser
        {...{ connection, entries }}
        selectedId={tab.selectedId}
        onSelect={(selectedId) => updateTab(tab, { selectedId })}
      />
    </>
  );
}
