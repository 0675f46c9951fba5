import type { KeyboardEvent, ReactNode } from 'react';
import { formatDate } from '../../shared/bson/date';
import type { ConnectionInfo } from '../../shared/contract/connections';
import type { HistoryEntry } from '../../shared/contract/history';
import { namespaceOf } from '../../shared/query/target';
import { useVirtualRows } from '../ui/use-virtual-rows';
import { useSettings } from '../workspace/settings';
import { Split } from '../workspace/Split';
import { countsOf, kindLabels, stateOf } from './describe';
import './history.css';
import { WriteDetails } from './WriteDetails';

interface Props {
  connection: ConnectionInfo;
  entries: readonly HistoryEntry[];
  selectedId: string | undefined;
  onSelect: (id: string) => void;
}

const ROW_HEIGHT = 48;

/** A list of writes, beside the one that is selected. */
export function WriteBrowser({ connection, entries, selectedId, onSelect }: Props): ReactNode {
  const { timeZone } = useSettings();
  const list = useVirtualRows({ count: entries.length, rowHeight: ROW_HEIGHT });
  const position = Math.max(
    0,
    entries.findIndex(({ id }) => id === selectedId),
  );
  const selected = entries[position];
  const timeOf = (at: number): string => formatDate(BigInt(Math.round(at)), timeZone) ?? '';
  const today = timeOf(Date.now()).slice(0, 10);

  const onKeyDown = (event: KeyboardEvent): void => {
    const to = list.step(event, position);
    const entry = to === undefined ? undefined : entries[to];
    if (!entry) return;
    event.preventDefault();
    onSelect(entry.id);
    list.reveal(entries.indexOf(entry));
  };

  const drawRow = (index: number): ReactNode => {
    const entry = entries[index];
    if (!entry) return null;
    const [state, time] = [stateOf(entry), timeOf(entry.at)];
    return (
      <div
        key={entry.id}
        id={entry.id}
        role="option"
        className="write-row"
        aria-selected={entry === selected}
        onClick={() => onSelect(entry.id)}
      >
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
      </div>
    );
  };

  const pane = (
    <div
      ref={list.scroller}
      className="scroller write-list"
      role="listbox"
      aria-label="Writes"
      aria-activedescendant={list.indexes.includes(position) ? selected?.id : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={list.spacerStyle}>
        <div style={list.rowsStyle}>{list.indexes.map(drawRow)}</div>
      </div>
    </div>
  );
  return (
    <Split name="writes" edge="left" size={320} minSize={240} pane={pane}>
      {selected && <WriteDetails key={selected.id} entry={selected} connection={connection} />}
    </Split>
  );
}
