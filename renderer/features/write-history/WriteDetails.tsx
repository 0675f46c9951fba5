import { skipToken } from '@tanstack/react-query';
import { Play, Undo2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { alteredIn } from '../../../shared/editing/change';
import { formatCount, plural } from '../../../shared/quantities';
import { namespaceOf } from '../../../shared/query/target';
import { useRequest } from '../../core/requests/use-request';
import { openCollection } from '../../core/tabs/open-tabs';
import { canFinish, canUndo, countsOf, kindLabels } from '../../core/write-history/describe-write';
import { isRunning } from '../../core/write-history/history-store';
import { confirmUndo, finishWrite } from '../../core/writes/undo';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { call } from '../../ipc';
import { Statement } from '../../results/Statement';
import { Button } from '../../ui/Button';
import { Segmented } from '../../ui/fields';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { ChangeList } from './ChangeList';
import { JobProgress } from './JobProgress';

const LOOK_AGAIN_MS = 2_000;

function storyOf({ state, problem = '', planned, counts, undo, undoable, caveat }: HistoryEntry): string {
  const reach =
    planned === undefined
      ? 'Nothing of it was written.'
      : `It did ${formatCount(counts.matched)} of ${plural(planned, 'document')}; the rest were not touched.`;
  const ending = {
    running: '',
    done: problem,
    pending: 'It waits in the open transaction.',
    stopped: `${problem} ${reach}`,
    interrupted: 'It was cut off, and its outcome is unknown. That is looked up as soon as the server answers.',
    unknown: `${problem || 'The server’s answer was not seen.'} Look at the data before making it again.`,
  }[state];
  const undone =
    undo &&
    undo.state !== 'running' &&
    `Undo ${undo.state === 'stopped' ? 'was stopped after it ' : ''}restored ${plural(undo.restored, 'document')}${undo.skipped > 0 ? ` and skipped ${formatCount(undo.skipped)}` : ''}.`;
  return [ending, caveat, undone, !undoable && 'Its documents were not kept, so it cannot be undone.']
    .filter(Boolean)
    .join(' ');
}

export function WriteDetails({ entry, connection }: { entry: HistoryEntry; connection: ConnectionInfo }): ReactNode {
  const { id, kind, target, summary, state, undo } = entry;
  const canRecover = state === 'interrupted' && connection.status.state === 'connected';
  // Finding out what happened is not cancelled when another entry is selected.
  const recovering = useRequest([id], canRecover ? () => call('writeHistory.recover', { id }) : skipToken, {
    everyMs: LOOK_AGAIN_MS,
  });
  const finishing = useAction(() => finishWrite(entry));
  const [chosen, setChosen] = useState<'changes' | 'skipped'>('skipped');
  const running = isRunning(entry);
  const altered = alteredIn(entry.counts);
  const skipped = undo?.skipped ?? 0;
  const list = skipped > 0 ? chosen : 'changes';
  const barred = useWhyUnjournaledIsBarred(connection.id, 'Undoing or finishing a write');
  const writable = connection.status.state === 'connected' && !barred;
  const story = storyOf(entry);
  const error = recovering.error ?? finishing.error;
  const lists = [
    { value: 'skipped', label: `Skipped by undo (${formatCount(skipped)})` },
    { value: 'changes', label: `Written (${formatCount(altered)})` },
  ] as const;
  return (
    <section className="stack detail-pane" aria-label="Selected write">
      <div className="row">
        <h2 className="grow clip">
          {kindLabels[kind]} in{' '}
          <button type="button" className="link" onClick={() => openCollection(target)}>
            {namespaceOf(target)}
          </button>
        </h2>
        {canFinish(entry) && (
          <Button icon={Play} disabled={!writable} onClick={finishing.run}>
            Finish
          </Button>
        )}
        {canUndo(entry) && (
          <Button icon={Undo2} disabled={!writable} onClick={() => confirmUndo(entry)}>
            Undo
          </Button>
        )}
      </div>
      {barred && (canFinish(entry) || canUndo(entry)) && <p className="small waiting">{barred}</p>}
      {(kind.startsWith('bulk') || story) && (
        <p className="selectable" role="status">
          {kind.startsWith('bulk') && state !== 'interrupted' && countsOf(entry) && (
            <strong>{countsOf(entry)}. </strong>
          )}
          {story}
        </p>
      )}
      {running && <JobProgress entry={entry} />}
      {error && error.message !== entry.problem && <Problem error={error} />}
      {kind.startsWith('bulk') ? (
        <Statement label="The statement" text={summary} />
      ) : (
        kind === 'pipeline' && <p className="muted">{summary}</p>
      )}
      {skipped > 0 && !running && (
        <div>
          <Segmented label="Documents" value={list} choices={lists} onChange={setChosen} />
        </div>
      )}
      {entry.undoable && !running && state !== 'interrupted' && (
        <ChangeList
          key={list}
          id={id}
          identity={entry.identity}
          list={list}
          total={list === 'skipped' ? skipped : altered}
        />
      )}
    </section>
  );
}
