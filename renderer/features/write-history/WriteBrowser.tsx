import type { ReactNode } from 'react';
import { formatMoment } from '../../../shared/bson/date';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { namespaceOf } from '../../../shared/query/target';
import { useSettings } from '../../core/settings/settings-store';
import { Split } from '../../core/tabs/Split';
import { countsOf, kindLabels, stateOf } from '../../core/write-history/describe-write';
import { RowList } from '../../ui/RowList';
import './history.css';
import { WriteDetails } from './WriteDetails';

interface Props {
  connection: ConnectionInfo;
  entries: readonly HistoryEntry[];
  selectedId: string | undefined;
  onSelect: (id: string) => void;
}

const ROW_HEIGHT = 48;

/** Shows a list of writes beside the details of the selected one. */
export function WriteBrowser({ connection, entries, selectedId, onSelect }: Props): ReactNode {
  const { timeZone } = useSettings();
  const position = Math.max(
    0,
    entries.findIndex(({ id }) => id === selectedId),
  );
  const selected = entries[position];
  const timeOf = (at: number): string => formatMoment(at, timeZone);
  const today = timeOf(Date.now()).slice(0, 10);

  const drawRow = (entry: HistoryEntry): ReactNode => {
    const state = stateOf(entry);
    const time = timeOf(entry.at);
    return (
      <>
        <div className="row">
          <strong>{kindLabels[entry.kind]}</strong>
          <span className="grow clip">{namespaceOf(entry.target)}</span>
          <time className="muted small" title={time}>
            {time.startsWith(today) ? time.slice(11, 19) : time.slice(0, 10)}
          </time>
        </div>
        <div className="row small muted">
          <span className="grow clip">
            {entry.kind === 'edit' || entry.kind === 'pipeline' ? entry.summary : countsOf(entry)}
          </span>
          {state && <span className={`badge ${state.tone}`}>{state.label}</span>}
        </div>
      </>
    );
  };

  const pane = (
    <RowList
      label="Writes"
      className="write-list"
      items={entries}
      selected={position}
      onSelect={({ id }) => onSelect(id)}
      rowHeight={ROW_HEIGHT}
    >
      {drawRow}
    </RowList>
  );
  return (
    <Split name="writes" edge="left" size={320} minSize={240} pane={pane}>
      {selected && <WriteDetails key={selected.id} entry={selected} connection={connection} />}
    </Split>
  );
}
