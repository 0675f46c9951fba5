// This view shows the documents of a cursor in the chosen style, and every state that a cursor can be in.
import { CircleStop, Info, SearchX } from 'lucide-react';
import { use, useCallback, useEffect, useMemo, useState, type ReactNode } from 'react';
import { create, useStore } from 'zustand';
import type { ResultView } from '../../shared/contract/documents';
import { limits } from '../../shared/limits';
import { formatCount, plural } from '../../shared/quantities';
import { Split } from '../core/tabs/Split';
import { Button } from '../ui/Button';
import { isDialogOpen } from '../ui/Dialog';
import { Placeholder, Problem } from '../ui/states';
import { useNoticeableWait } from '../ui/use-noticeable-wait';
import { loadedOf } from './copying';
import { DocumentEditorContext } from './document-editor';
import { DocumentInspector } from './DocumentInspector';
import { OutlineView } from './OutlineView';
import type { ResultSet, ResultState } from './result-set';
import { TableView } from './TableView';
import type { TableSettings } from './use-columns';

interface Props extends TableSettings {
  results: ResultSet;
  view: ResultView;
  /** The text to show when there are no documents. */
  empty: { title: string; detail?: string };
  onRunAgain: () => void;
}

const ROOMY_WINDOW = 1200;
/** Opening sooner would put the pane under the second click of a double click. */
const INSPECTOR_DELAY_MS = 300;

export const useInspector = create<{ wanted: boolean }>(() => ({ wanted: innerWidth >= ROOMY_WINDOW }));

function Note({
  children,
  action,
  onClick,
}: {
  children: ReactNode;
  action?: string;
  onClick?: () => void;
}): ReactNode {
  return (
    <div className="banner result-note" role="status">
      <Info className="muted" />
      <span>{children}</span>
      {action && (
        <Button compact onClick={onClick}>
          {action}
        </Button>
      )}
    </div>
  );
}

function Notes({
  state,
  results,
  view,
  onRunAgain,
}: Pick<Props, 'results' | 'view' | 'onRunAgain'> & { state: ResultState }): ReactNode {
  const { released, more, error, views } = state;
  return (
    <>
      {view === 'table' && views.columns.overflows && (
        <Note>The table shows the first {limits.tableColumns} fields. Tree and JSON show all of them.</Note>
      )}
      {view === 'table' && state.documents.every(({ isEmpty }) => isEmpty) && (
        <Note>These documents have no fields. Check the projection.</Note>
      )}
      {released > 0 && (
        <Note action="Start again" onClick={onRunAgain}>
          The first {plural(released, 'document')} {released === 1 ? 'was' : 'were'} let go to keep memory bounded.
        </Note>
      )}
      {more === 'paused' && (
        <Note action="Load more" onClick={() => void results.loadMore()}>
          These documents are large, so the next ones are not fetched until you ask.
        </Note>
      )}
      {more === 'lost' && (
        <Note action="Run again" onClick={onRunAgain}>
          Reading stopped after {formatCount(released + state.documents.length)} documents. {error?.message}
        </Note>
      )}
    </>
  );
}

function Documents({
  state: stored,
  results,
  view,
  ...settings
}: TableSettings & Pick<Props, 'results' | 'view'> & { state: ResultState }): ReactNode {
  const editor = use(DocumentEditorContext);
  const state = useMemo(() => {
    const documents = editor?.overlay(stored.documents) ?? stored.documents;
    // An unsaved change may have added a field.
    if (documents !== stored.documents)
      stored.views.columns.add(documents.filter((document, index) => document !== stored.documents[index]));
    return { ...stored, documents };
  }, [editor, stored]);
  const reread = editor?.reread;
  const fresh = stored.phase === 'ready' && stored.documents;
  useEffect(() => void (fresh && reread?.(fresh)), [reread, fresh]);
  const { documents, released, views } = state;
  const { wanted } = useInspector();
  const [focus, setFocus] = useState({ run: '', row: -1 });
  const onShow = useCallback((first: number, last: number) => results.show(first, last), [results]);
  if (view !== 'table') {
    const label = view === 'tree' ? 'Documents as a tree' : 'Documents as JSON';
    return (
      <OutlineView
        key={view + views.id}
        {...{ label, documents, onShow }}
        loaded={loadedOf(state)}
        outline={views.outlines[view]}
        memory={views.scroll[view]}
      />
    );
  }
  const selected = wanted && focus.run === views.id ? documents[focus.row - released] : undefined;
  const focusRow = (row: number, opensPane: boolean = true): void => {
    const show = (): void => setFocus({ run: views.id, row });
    if (selected) show();
    // Opening the pane would move the cell from under its editor.
    else if (opensPane) setTimeout(() => isDialogOpen() || show(), INSPECTOR_DELAY_MS);
  };
  const inspector = selected && (
    <DocumentInspector
      key={focus.row}
      document={selected}
      number={focus.row + 1}
      onClose={() => useInspector.setState({ wanted: false })}
    />
  );
  return (
    <Split name="selected document" edge="right" size={380} minSize={260} pane={inspector}>
      <TableView state={state} onShow={onShow} onFocusRow={focusRow} {...settings} />
    </Split>
  );
}

export function ResultsView({ empty, onRunAgain, ...props }: Props): ReactNode {
  const state = useStore(props.results.store);
  const { phase, error, documents } = state;
  const slow = useNoticeableWait(phase === 'running' || phase === 'idle');
  const again = <Button onClick={onRunAgain}>Run again</Button>;
  if (phase === 'failed' && error)
    return (
      <div className="padded">
        <Problem error={error}>{again}</Problem>
      </div>
    );
  if (phase === 'stopped')
    return (
      <Placeholder icon={CircleStop} title="Stopped" detail="The operation was ended on the server.">
        {again}
      </Placeholder>
    );
  if (documents.length === 0) {
    return phase === 'ready' ? <Placeholder icon={SearchX} {...empty} /> : slow && <Placeholder title="Running" />;
  }
  return (
    <div className="fill results" aria-busy={slow}>
      <Documents state={state} {...props} />
      <Notes state={state} onRunAgain={onRunAgain} {...props} />
    </div>
  );
}
