import { Code, Download, Gauge } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { BsonDocument } from '../../../shared/bson/value';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { compileQuery } from '../../../shared/query/compile';
import { sameDraft } from '../../../shared/query/draft';
import { printValue } from '../../../shared/syntax/print';
import { useCollections } from '../../core/catalog/catalog-store';
import { NotConnected } from '../../core/connections/connection-status';
import { isOpen } from '../../core/connections/connection-store';
import { Slot } from '../../core/registry/Slot';
import { updateTab } from '../../core/tabs/tab-store';
import { Button, IconButton } from '../../ui/Button';
import { EditMenu } from './EditMenu';
import { UnknownOutcomeBar } from './UnknownOutcomeBar';
import { UnsavedBar } from './UnsavedBar';
import { useEditor } from './use-editor';
import './documents.css';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { DocumentEditorContext } from '../../results/document-editor';
import { ResultSourceContext } from '../../results/refine';
import { ResultBar, resultViews } from '../../results/ResultBar';
import { ResultsView } from '../../results/ResultsView';
import { MatchCount } from './MatchCount';
import { querySessionOf } from './query-session';
import { explainQuery, exportQuery, exportResults, querySource } from './query-tools';
import { QueryBar } from './QueryBar';
import { runApplied, runDraft } from './run-query';

export function DocumentsPage({ tab, connection }: { tab: CollectionTab; connection: ConnectionInfo }): ReactNode {
  const { id, target, view, applied } = tab;
  const session = querySessionOf(tab);
  const editor = useEditor(tab);
  const query = useMemo(() => compileQuery(applied, target.collection).query, [applied, target.collection]);
  const listed = useCollections(target.connectionId, target.database);
  const kind = listed?.find(({ name }) => name === target.collection)?.kind;
  const missing = listed && !kind;
  const narrowed = query?.filter.fields.length || query?.skip;
  const empty = missing
    ? { title: `${target.database} has no collection named ${target.collection}` }
    : narrowed
      ? {
          title: 'No document matches',
          detail: 'Names are case-sensitive and types must agree: "42" is not 42, and a hex string is not an ObjectId.',
        }
      : kind === 'view'
        ? { title: 'This view gives no documents' }
        : {
            title: 'This collection is empty',
            detail: 'Insert documents from the Edit menu, or drop a JSON, CSV or BSON file here.',
          };
  const sortBy = (sort: BsonDocument): void => runDraft(id, { sort: sort.fields.length > 0 ? printValue(sort) : '' });
  return (
    <>
      <QueryBar tab={tab} />
      {isOpen(connection) ? (
        <ResultSourceContext value={querySource(tab, query)}>
          <ResultBar
            results={session.results}
            connectionId={target.connectionId}
            view={view}
            onView={(next) => updateTab(tab, { view: next })}
            stale={!sameDraft(tab.draft, applied)}
            count={<MatchCount session={session} />}
            views={resultViews}
            windowed={Boolean(query?.skip ?? query?.limit)}
          >
            <div className="button-group">
              <EditMenu tab={tab} />
              <Button tone="quiet" icon={Gauge} title="Explain" onClick={() => explainQuery(tab)}>
                Explain
              </Button>
              <Button tone="quiet" icon={Code} title="Export as code" onClick={() => exportQuery(tab)}>
                Code
              </Button>
              <IconButton label="Export the results" icon={Download} onClick={() => exportResults(tab)} />
              <Slot name="resultTools" tab={tab} />
            </div>
          </ResultBar>
          <DocumentEditorContext value={editor}>
            <ResultsView
              results={session.results}
              {...{ view, empty }}
              layout={tab.layout}
              onLayout={(layout) => updateTab(tab, { layout })}
              sort={query?.sort}
              onSort={sortBy}
              onRunAgain={() => runApplied(id)}
            />
          </DocumentEditorContext>
        </ResultSourceContext>
      ) : (
        <NotConnected connection={connection} />
      )}
      <div className="bottom-bars">
        <UnknownOutcomeBar tab={tab} />
        <UnsavedBar tab={tab} />
      </div>
    </>
  );
}
