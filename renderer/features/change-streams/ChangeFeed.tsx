import { Activity, Ellipsis, Eraser, KeyRound, Pause, Play, RotateCcw, WifiOff } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { ChangesDraft, WatchScope } from '../../../shared/contract/change-streams';
import { formatCount, plural } from '../../../shared/quantities';
import { useCapabilities } from '../../core/connections/capabilities';
import { Split } from '../../core/tabs/Split';
import { findTab, updateTab } from '../../core/tabs/tab-store';
import { Button, IconButton } from '../../ui/Button';
import { CodeEditor } from '../../ui/code-editor/CodeEditor';
import { Checkbox, Segmented, type Choice } from '../../ui/fields';
import { Menu } from '../../ui/Menu';
import { askName } from '../../ui/questions';
import { Banners, Placeholder, Problem } from '../../ui/states';
import { useAfterTypingPause } from '../../ui/use-after-typing-pause';
import './changes.css';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import type { ServerTab } from '../../../shared/contract/tabs/server-tab';
import { EventDetails } from './EventDetails';
import { EventList } from './EventList';
import { feedOf, type FeedEvent } from './feed';
import { compileWatch, filterAdvice, readToken } from './watch';

type WatchingTab = CollectionTab | DatabaseTab | ServerTab;

const BLANK: ChangesDraft = { mode: 'stream', text: '', lookUp: false };
const TOKEN_CHARS = 16_000;
const modes: readonly Choice<ChangesDraft['mode']>[] = [
  { value: 'stream', label: 'Change stream' },
  { value: 'tail', label: 'Tail' },
];

/** The tab is read from the store, because a feed calls this long after the render that started it. */
function updateDraft(tab: WatchingTab, changes: Partial<ChangesDraft>): void {
  const now = findTab(tab.id);
  if (now) updateTab(tab, { changes: { ...BLANK, ...('changes' in now && now.changes), ...changes } });
}

export function ChangeFeed({
  tab,
  scope,
  capped = false,
}: {
  tab: WatchingTab;
  scope: WatchScope;
  capped?: boolean;
}): ReactNode {
  const feed = feedOf(tab);
  const { phase, events, seen, trouble, notice, error } = useStore(feed.store);
  const [selected, select] = useState<FeedEvent>();
  const draft = tab.changes ?? BLANK;
  const running = phase !== 'paused';
  const tailing = draft.mode === 'tail';
  const lacking = useCapabilities(scope.connectionId)?.lacking;
  const unavailable = tailing ? undefined : lacking?.changeStreams;
  const { problem } = compileWatch(scope, draft);
  const mistake = useAfterTypingPause(draft.text) === undefined ? undefined : problem;
  const clear = (): void => {
    feed.clear();
    select(undefined);
  };
  /** Starts the feed from the saved token, unless `changes` removes the token. */
  const start = (changes: Partial<ChangesDraft> = {}): void => {
    feed.pause();
    updateDraft(tab, changes);
    const now = findTab(tab.id);
    const { value: watch } = compileWatch(scope, (now && 'changes' in now && now.changes) || BLANK);
    if (watch?.mode === 'tail' || 'token' in changes) clear();
    if (watch) feed.start(watch, (token) => updateDraft(tab, { token }));
  };
  const setMode = (mode: ChangesDraft['mode']): void => {
    feed.pause();
    clear();
    updateDraft(tab, { mode, text: '' });
  };
  const askToken = (): void =>
    askName({
      title: 'Resume after a token',
      label: 'Resume token',
      action: 'Resume',
      maxLength: TOKEN_CHARS,
      run: (text) => Promise.resolve().then(() => start({ token: readToken(text) })),
    });
  const fromNow = { label: 'Start from now', icon: RotateCcw, run: (): void => start({ token: undefined }) };
  const resumes = !tailing && draft.token !== undefined;
  const what = scope.collection ?? (scope.database ? `any collection of ${scope.database}` : 'any database');
  const status = {
    paused: resumes ? 'Paused. Resume brings what has happened since.' : '',
    opening: 'Opening…',
    watching: tailing ? 'Following' : 'Watching',
  }[phase];
  if (unavailable)
    return (
      <Placeholder icon={Activity} title="There are no change streams here" detail={unavailable}>
        {capped && <Button onClick={() => setMode('tail')}>Tail this capped collection</Button>}
      </Placeholder>
    );
  return (
    <>
      <div className="toolbar changes-bar">
        <CodeEditor
          label={tailing ? 'Tail filter' : 'Stream filter'}
          value={draft.text}
          problem={mistake}
          placeholder={tailing ? '{ level: "error" }' : '{ operationType: "update" }, or a pipeline'}
          onChange={(text) => updateDraft(tab, { text })}
          onSubmit={() => start()}
        />
        {running ? (
          <Button icon={Pause} onClick={() => feed.pause()}>
            Pause
          </Button>
        ) : (
          <Button tone="primary" icon={Play} disabled={Boolean(problem)} onClick={() => start()}>
            {resumes ? 'Resume' : tailing ? 'Follow' : 'Watch'}
          </Button>
        )}
        <Menu
          actions={() => [
            tailing ? [] : [fromNow, { label: 'Resume after a token…', icon: KeyRound, run: askToken }],
            [{ label: 'Clear the list', icon: Eraser, run: clear }],
          ]}
        >
          <IconButton label="More" icon={Ellipsis} />
        </Menu>
      </div>
      {mistake && (
        <p className="banner failure" role="alert">
          {mistake.message}
        </p>
      )}
      <div className="toolbar">
        {(capped || tailing) && <Segmented label="Source" value={draft.mode} choices={modes} onChange={setMode} />}
        <span className="grow clip muted" role="status" aria-label="Feed">
          {[
            status,
            seen > 0 && plural(seen, tailing ? 'document' : 'event'),
            events.length < seen && `the last ${formatCount(events.length)} are kept`,
          ]
            .filter(Boolean)
            .join(' · ')}
        </span>
        {!tailing && (
          <Checkbox
            label="Look up the document of each update"
            checked={draft.lookUp}
            onChange={(lookUp) => (running ? start({ lookUp }) : updateDraft(tab, { lookUp }))}
          />
        )}
      </div>
      {trouble && (
        <p className="banner warning">
          <WifiOff />
          {trouble} Sextant keeps trying, and goes on where it was.
        </p>
      )}
      <Banners notes={[notice, running && filterAdvice(draft)].filter((note) => typeof note === 'string')} />
      {error && (
        <div className="padded changes-failure">
          <Problem error={error}>{resumes && <Button onClick={fromNow.run}>{fromNow.label}</Button>}</Problem>
        </div>
      )}
      {events.length === 0 ? (
        !error && (
          <Placeholder
            icon={Activity}
            title={
              running
                ? 'Nothing yet'
                : tailing
                  ? `Follow what is added to ${what}`
                  : `See each write to ${what} as it happens`
            }
          />
        )
      ) : (
        <Split
          name="event details"
          edge="right"
          size={380}
          minSize={280}
          pane={selected && <EventDetails event={selected} tailed={tailing} noImages={lacking?.changeStreamImages} />}
        >
          <EventList
            events={events}
            selected={selected}
            onSelect={select}
            kind={tailing ? 'tail' : scope.collection ? 'collection' : 'wide'}
          />
        </Split>
      )}
    </>
  );
}
