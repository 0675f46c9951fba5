import { BookmarkPlus, Play, SlidersHorizontal, Square } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { CollectionTab } from '../../shared/contract/workspace';
import { limits } from '../../shared/limits';
import { compileQuery } from '../../shared/query/compile';
import { optionsInUse, type QueryPart } from '../../shared/query/draft';
import {
  suggestFieldNames,
  suggestInCollation,
  suggestInFilter,
  suggestInProjection,
  type Suggester,
} from '../../shared/query/suggest';
import { CodeEditor } from '../editor/CodeEditor';
import { QueryLibrary } from '../queries/QueryLibrary';
import { saveQuery } from '../queries/store';
import { Button, IconButton } from '../ui/Button';
import { Field, FieldNote, TextField } from '../ui/fields';
import { useSettled } from '../ui/use-settled';
import { collectionTab, updateTab } from '../workspace/store';
import { runDraft, sessionOf } from './session';

interface PartSetup {
  part: QueryPart;
  label: string;
  placeholder: string;
  /** Parts with a suggester are edited as code. */
  suggester?: Suggester;
}

const filter: PartSetup = {
  part: 'filter',
  label: 'Filter',
  placeholder: '{ field: "value" }',
  suggester: suggestInFilter,
};

const options: readonly PartSetup[] = [
  { part: 'projection', label: 'Projection', placeholder: '{ field: 1 }', suggester: suggestInProjection },
  { part: 'sort', label: 'Sort', placeholder: '{ field: -1 }', suggester: suggestFieldNames },
  { part: 'skip', label: 'Skip', placeholder: '0' },
  { part: 'limit', label: 'Limit', placeholder: 'none' },
  { part: 'collation', label: 'Collation', placeholder: '{ locale: "en" }', suggester: suggestInCollation },
  { part: 'hint', label: 'Hint', placeholder: 'index name or keys', suggester: suggestFieldNames },
  { part: 'comment', label: 'Comment', placeholder: 'sextant' },
  { part: 'deadline', label: 'Deadline (ms)', placeholder: String(limits.deadlineMs) },
];

export function QueryBar({ tab }: { tab: CollectionTab }): ReactNode {
  const { id, draft, target, optionsOpen } = tab;
  const session = sessionOf(tab);
  const found = useMemo(() => compileQuery(draft, target.collection).problems, [draft, target.collection]);
  const problems = useSettled(Object.keys(found).length > 0 ? found : undefined) ?? {};
  const reading = useStore(session.results.store, ({ phase, more }) => phase === 'running' || more === 'loading');
  const counting = useStore(session.count, ({ phase }) => phase === 'counting');
  const inUse = optionsInUse(draft).length;
  const run = (): void => runDraft(id);
  const setter =
    (part: QueryPart) =>
    (text: string): void =>
      updateTab(tab, { draft: { ...(collectionTab(id) ?? tab).draft, [part]: text } });

  const editor = ({ part, label, placeholder, suggester }: PartSetup): ReactNode => (
    <>
      <CodeEditor
        {...{ label, placeholder }}
        value={draft[part]}
        problem={problems[part]}
        onChange={setter(part)}
        onSubmit={run}
        onFocus={() => void session.fields()}
        suggest={async (context) => suggester?.(context, await session.fields()) ?? []}
      />
      <FieldNote problem={problems[part]?.message} />
    </>
  );

  const option = (setup: PartSetup): ReactNode => {
    const { part, label, placeholder } = setup;
    if (setup.suggester)
      return (
        <Field key={part} label={label}>
          {editor(setup)}
        </Field>
      );
    return (
      <TextField
        key={part}
        className="mono"
        {...{ label, placeholder }}
        value={draft[part]}
        problem={problems[part]?.message}
        onChange={setter(part)}
        onKeyDown={(event) => event.key === 'Enter' && run()}
      />
    );
  };

  return (
    <div className="query-bar">
      <div className="query-main">
        <span className="query-label" aria-hidden>
          Filter
        </span>
        <div className="grow field">{editor(filter)}</div>
        <QueryLibrary target={target} />
        <IconButton label="Keep as a saved query" icon={BookmarkPlus} onClick={() => saveQuery(tab)} />
        <Button
          icon={SlidersHorizontal}
          aria-expanded={optionsOpen}
          onClick={() => updateTab(tab, { optionsOpen: !optionsOpen })}
        >
          Options
          {inUse > 0 && <span className="badge">{inUse}</span>}
        </Button>
        <Button icon={Square} disabled={!reading && !counting} onClick={() => session.stop()}>
          Stop
        </Button>
        <Button tone="primary" icon={Play} onClick={run}>
          Run
        </Button>
      </div>
      {optionsOpen && <div className="query-options">{options.map(option)}</div>}
    </div>
  );
}
