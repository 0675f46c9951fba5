import { Braces, ListTree, PanelRight, Table2 } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { ResultView } from '../../shared/contract/documents';
import type { Settings } from '../../shared/contract/settings';
import { formatCount, formatDuration } from '../../shared/quantities';
import { changeSettings, useSettings } from '../core/settings/settings-store';
import { shortAddress } from '../core/topology/describe-topology';
import { clusterOf } from '../core/topology/topology-store';
import { IconButton } from '../ui/Button';
import { Segmented, type Choice } from '../ui/fields';
import { useNoticeableWait } from '../ui/use-noticeable-wait';
import type { ResultSet } from './result-set';
import { useInspector } from './ResultsView';
import './results.css';

export const resultViews: readonly Choice<ResultView>[] = [
  { value: 'table', label: 'Table', icon: <Table2 /> },
  { value: 'tree', label: 'Tree', icon: <ListTree /> },
  { value: 'json', label: 'JSON', icon: <Braces /> },
];

const syntaxes: readonly Choice<Settings['jsonSyntax']>[] = [
  { value: 'shell', label: 'Shell' },
  { value: 'json', label: 'Extended JSON' },
];

interface Props<View extends string> {
  results: ResultSet;
  connectionId: string;
  view: View;
  views: readonly Choice<View>[];
  onView: (view: View) => void;
  /** The count is shown first in the summary. */
  count?: ReactNode;
  /** The typed query is not the one that these results came from. */
  stale: boolean;
  /** A skip or limit makes the results fewer than the count. */
  windowed?: boolean;
  /** The buttons at the right of the bar. */
  children?: ReactNode;
}

export function ResultBar<View extends string>({
  results,
  connectionId,
  view,
  views,
  onView,
  count,
  stale,
  windowed,
  children,
}: Props<View>): ReactNode {
  const { phase, documents, released, more, elapsedMs = 0, member } = useStore(results.store);
  // The role is taken at the time of the answer, because a later election does not change who gave these documents.
  const role = useMemo(() => {
    const server = elapsedMs > 0 && clusterOf(connectionId).servers.find(({ address }) => address === member);
    return server && (server.role === 'primary' || server.role === 'secondary') ? `${server.role} ` : '';
  }, [connectionId, member, elapsedMs]);
  const slow = useNoticeableWait(phase === 'running');
  const { jsonSyntax } = useSettings();
  const { wanted } = useInspector();
  return (
    <div className="toolbar result-bar">
      <Segmented label="View" value={view} choices={views} onChange={onView} />
      <div className="grow result-summary" role="status" aria-label="Result">
        {slow && <span>Running…</span>}
        {phase === 'ready' && (
          <>
            {count}
            {(more !== 'none' || windowed) && (
              <span className={more === 'none' ? '' : 'result-loaded'}>
                {formatCount(released + documents.length)} {more === 'none' ? 'shown' : 'loaded'}
              </span>
            )}
            <span
              className="clip"
              title={`The first page took ${formatDuration(elapsedMs)}, and came from ${role}${member}`}
            >
              {formatDuration(elapsedMs)} from {role}
              {shortAddress(member ?? '')}
            </span>
          </>
        )}
      </div>
      {stale && phase === 'ready' && <span className="badge waiting">Edited, not run</span>}
      {view === 'json' && (
        <Segmented
          label="Syntax"
          value={jsonSyntax}
          choices={syntaxes}
          onChange={(next) => changeSettings({ jsonSyntax: next })}
        />
      )}
      {children}
      {view === 'table' && (
        <IconButton
          label="Show a document when it is selected"
          icon={PanelRight}
          aria-pressed={wanted}
          onClick={() => useInspector.setState({ wanted: !wanted })}
        />
      )}
    </div>
  );
}
