import { Braces, ListTree, PanelRight, Table2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import type { ResultView, Settings } from '../../shared/contract/workspace';
import { formatCount, formatDuration } from '../../shared/quantities';
import { IconButton } from '../ui/Button';
import { Segmented, type Choice } from '../ui/fields';
import { useLasting } from '../ui/use-lasting';
import { changeSettings, useSettings } from '../workspace/settings';
import type { Results } from './results';
import { useInspector } from './ResultsView';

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
  results: Results;
  view: View;
  views: readonly Choice<View>[];
  onView: (view: View) => void;
  /** Shown first in the summary. */
  count?: ReactNode;
  /** What is typed is not what these results came from. */
  stale: boolean;
  /** A skip or limit makes the results fewer than the count. */
  windowed?: boolean;
  /** Buttons at the right. */
  children?: ReactNode;
}

export function ResultBar<View extends string>({
  results,
  view,
  views,
  onView,
  count,
  stale,
  windowed,
  children,
}: Props<View>): ReactNode {
  const { phase, documents, released, more, elapsedMs = 0, member } = useStore(results.store);
  const slow = useLasting(phase === 'running');
  const { jsonSyntax } = useSettings();
  const { wanted } = useInspector();
  return (
    <div className="toolbar">
      <Segmented label="View" value={view} choices={views} onChange={onView} />
      <div className="grow result-summary" role="status" aria-label="Result">
        {slow && <span>Running…</span>}
        {phase === 'ready' && (
          <>
            {count}
            {(more !== 'none' || windowed) && (
              <span>
                {formatCount(released + documents.length)} {more === 'none' ? 'shown' : 'loaded'}
              </span>
            )}
            <span className="clip" title="The time to the first page, and the server that answered">
              {formatDuration(elapsedMs)} from {member}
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
