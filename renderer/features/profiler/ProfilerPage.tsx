import { FileText, Pause, Play, Timer, X } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import type { ProfileEntry, ProfileShapeTotals } from '../../../shared/profiler/totals';
import { formatCount } from '../../../shared/quantities';
import { useCapabilities } from '../../core/connections/capabilities';
import { useCall } from '../../core/requests/use-request';
import { Split } from '../../core/tabs/Split';
import { updateTab } from '../../core/tabs/tab-store';
import { Button, IconButton } from '../../ui/Button';
import { Checkbox, SearchInput, Segmented, type Choice } from '../../ui/fields';
import { choosePath, fileName } from '../../ui/files';
import { Answered, Banners, Placeholder, ProgressBar } from '../../ui/states';
import { EntryDetails } from './EntryDetails';
import { EntryList, ProfileShapeList } from './lists';
import { ProfilerLevelControls } from './ProfilerLevelControls';
import './profiler.css';

type Listing = 'latest' | 'slowest' | 'shapes';

const listings: readonly Choice<Listing>[] = [
  { value: 'latest', label: 'Latest' },
  { value: 'slowest', label: 'Slowest' },
  { value: 'shapes', label: 'By shape' },
];
const REFRESH_MS = 500;

function openLog(tab: DatabaseTab): void {
  choosePath('file', 'Open a mongod log', (path) => updateTab(tab, { log: path }));
}

function Profile({ tab, onRefused }: { tab: DatabaseTab; onRefused: (reason: string) => void }): ReactNode {
  const { id: tabId, connectionId, database, log } = tab;
  const target = useMemo(() => ({ connectionId, database }), [connectionId, database]);
  const [listing, setListing] = useState<Listing>(log ? 'shapes' : 'latest');
  const [narrowing, setNarrowing] = useState({ search: '', scans: false, own: true });
  const [[shape, opened], setShape] = useState<[ProfileShapeTotals?, boolean?]>([]);
  const [entry, setEntry] = useState<ProfileEntry>();
  const [paused, setPaused] = useState(false);
  const order = listing === 'slowest' ? ('slowest' as const) : ('latest' as const);
  const within = opened ? shape?.key : undefined;
  const { latest: view, error } = useCall(
    'profiler.view',
    { source: { tabId, target, log }, filter: { ...narrowing, order, shape: within } },
    { everyMs: paused ? undefined : REFRESH_MS },
  );
  if (log && view && view.progress === undefined && !paused) setPaused(true);
  const open = (one: ProfileShapeTotals): void => {
    setShape([one, true]);
    setListing('slowest');
  };
  const choose = (next: Listing): void => {
    setListing(next);
    if (next === 'shapes') setShape([shape]);
  };
  const nothing = view?.seen
    ? { title: 'No entry matches' }
    : log
      ? { title: 'This log has no slow queries' }
      : {
          title: 'No entries have been read',
          detail: 'At level 1 or 2, operations appear here as each member records them.',
        };
  return (
    <>
      <div className="toolbar">
        {log ? (
          <>
            <FileText className="muted" />
            <span className="grow clip" title={log}>
              {fileName(log)} · {formatCount(view?.seen ?? 0)} slow queries
            </span>
            {view?.progress !== undefined && (
              <ProgressBar label="Reading the log" done={Math.floor(view.progress * 100)} total={100} />
            )}
            <Button onClick={() => updateTab(tab, { log: undefined })}>Back to the live profiler</Button>
          </>
        ) : (
          <ProfilerLevelControls target={target} onRefused={onRefused} />
        )}
        <Button tone="quiet" icon={FileText} onClick={() => openLog(tab)}>
          Open a log…
        </Button>
      </div>
      <div className="toolbar">
        <Segmented label="List" value={listing} choices={listings} onChange={choose} />
        <SearchInput
          label="Search the profile"
          placeholder="Comment, collection, application or field"
          maxLength={500}
          value={narrowing.search}
          onChange={(search) => setNarrowing({ ...narrowing, search })}
        />
        <Checkbox
          label="Only scans"
          checked={narrowing.scans}
          onChange={(scans) => setNarrowing({ ...narrowing, scans })}
        />
        <Checkbox
          label="Sextant’s too"
          checked={narrowing.own}
          onChange={(own) => setNarrowing({ ...narrowing, own })}
        />
        {!log && (
          <IconButton
            label={paused ? 'Follow' : 'Hold the list'}
            icon={paused ? Play : Pause}
            aria-pressed={paused}
            onClick={() => setPaused(!paused)}
          />
        )}
      </div>
      <Banners notes={view?.notes ?? []} />
      {shape && opened && (
        <div className="banner notice">
          <span className="grow clip mono">{shape.key}</span>
          <IconButton compact label="Show all shapes" icon={X} onClick={() => choose('shapes')} />
        </div>
      )}
      <Answered answer={{ value: view, error: error ?? view?.error }} waiting="Reading…">
        {({ entries, shapes, matching }) => {
          if (matching === 0) return <Placeholder icon={Timer} {...nothing} />;
          if (listing === 'shapes')
            return (
              <>
                <ProfileShapeList
                  shapes={shapes}
                  selected={shape?.key}
                  onSelect={(one) => setShape([one])}
                  onOpen={open}
                />
                <p className="banner muted">Double-click a shape, or press Enter, for its entries.</p>
              </>
            );
          return (
            <Split
              name="profile entry"
              edge="bottom"
              size={220}
              minSize={120}
              pane={entry && <EntryDetails {...{ tabId, connectionId, entry }} />}
            >
              <EntryList connectionId={connectionId} entries={entries} selected={entry} onSelect={setEntry} />
              {matching > entries.length && (
                <p className="banner muted">
                  These are the {entries.length} {order} of {formatCount(matching)}.
                </p>
              )}
            </Split>
          );
        }}
      </Answered>
    </>
  );
}

export function ProfilerPage({ tab }: { tab: DatabaseTab }): ReactNode {
  const capabilities = useCapabilities(tab.connectionId);
  const [refusal, setRefusal] = useState<string>();
  const unavailable = capabilities?.lacking.profiler ?? refusal;
  if (tab.log !== undefined || !unavailable) return <Profile key={tab.log} tab={tab} onRefused={setRefusal} />;
  const otherWay =
    capabilities?.server.topology === 'sharded'
      ? 'Connect to a shard’s replica set to profile it, or open the log of a router or a member.'
      : 'The slow queries of a log can be shown instead.';
  return (
    <Placeholder icon={Timer} title="There is no profiler here" detail={`${unavailable} ${otherWay}`}>
      <Button icon={FileText} onClick={() => openLog(tab)}>
        Open a log…
      </Button>
    </Placeholder>
  );
}
