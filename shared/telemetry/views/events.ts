// This file prints records as text, and searches them.
import { limits } from '../../limits';
import { isRoutine } from '../event-log';
import { roleLabels, type TelemetryRecord } from '../records';
import type { Trace } from '../trace';
import { wordMatcher } from './commands';
import type { TimeWindow } from './series';

export interface EventFilter {
  /** Words that must all occur in the record's `key=value` text. */
  search: string;
  routine: boolean;
}

export type EventFormat = 'json' | 'text';

function valueText(value: unknown): string {
  if (typeof value === 'number') return String(Math.round(value * 1000) / 1000);
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return /^[\w.:$/[\]-]+$/.test(text) ? text : JSON.stringify(text);
}

/** Prints every field of the record but its time and kind, as `key=value` pairs. */
export function pairsOf(record: TelemetryRecord): string {
  const servers = record.kind === 'topology' && {
    servers: record.servers
      .map(({ address, role, error }) => `${address} ${error ?? roleLabels[role].toLowerCase()}`)
      .join(', '),
  };
  let text = '';
  for (const [name, value] of Object.entries(servers ? { ...record, ...servers } : record))
    if (value !== undefined && name !== 'at' && name !== 'kind')
      text += `${text ? ' ' : ''}${name}=${valueText(value)}`;
  return text;
}

/** Prints one line, with its line break. A file of JSON lines can be opened again as a recording. */
export function eventLine(record: TelemetryRecord, format: EventFormat): string {
  if (format === 'json') return `${JSON.stringify(record)}\n`;
  return `${`time=${new Date(record.at).toISOString()} kind=${record.kind} ${pairsOf(record)}`.trimEnd()}\n`;
}

const texts = new WeakMap<TelemetryRecord, string>();

function holdsValues(record: TelemetryRecord): boolean {
  return Boolean(record.kind === 'commandStarted' ? record.values : record.kind === 'commandEnded' && record.error);
}

export function eventMatcher({ search, routine }: EventFilter): (record: TelemetryRecord) => boolean {
  const matches = wordMatcher(search);
  return (record) => {
    if (!routine && isRoutine(record)) return false;
    if (search.trim() === '') return true;
    const text = texts.get(record) ?? `kind=${record.kind} ${pairsOf(record)}`;
    // Values may be forgotten later, and must then not be found.
    if (!holdsValues(record)) texts.set(record, text);
    return matches(text);
  };
}

export function recordsIn(trace: Trace, { from, to }: TimeWindow): TelemetryRecord[] {
  return trace.events.list().filter(({ at }) => at >= from && at <= to);
}

/** Returns the matching records, latest first. */
export function eventsOf(
  trace: Trace,
  window: TimeWindow,
  filter: EventFilter,
): { records: TelemetryRecord[]; more: boolean } {
  const matches = eventMatcher(filter);
  const records: TelemetryRecord[] = [];
  for (const record of recordsIn(trace, window).reverse()) {
    if (!matches(record)) continue;
    if (records.length === limits.inspectorRows) return { records, more: true };
    records.push(record);
  }
  return { records, more: false };
}
