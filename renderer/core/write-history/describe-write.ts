// This file describes a write in words.
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { alteredIn } from '../../../shared/editing/change';
import { formatCount, plural } from '../../../shared/quantities';

export const kindLabels: Readonly<Record<HistoryEntry['kind'], string>> = {
  edit: 'Edit',
  insert: 'Insert',
  delete: 'Delete',
  bulkUpdate: 'Bulk update',
  bulkDelete: 'Bulk delete',
  pipeline: 'Pipeline',
};

/** Returns undefined for a write that is simply done. */
export function stateOf({
  state,
  undo,
  counts,
  planned,
}: HistoryEntry): { label: string; tone: 'muted' | 'waiting' | 'failed' } | undefined {
  if (undo?.state === 'running') return { label: 'Undoing', tone: 'waiting' };
  if (undo)
    return undo.state === 'done' && undo.skipped === 0
      ? { label: 'Undone', tone: 'muted' }
      : { label: undo.restored > 0 ? 'Partly undone' : 'Not undone', tone: 'waiting' };
  const labels = {
    running: 'Running',
    pending: 'Not committed',
    stopped: planned === undefined && alteredIn(counts) === 0 ? 'Not written' : 'Stopped',
    interrupted: 'Outcome unknown',
    unknown: 'Outcome unknown',
  };
  return state === 'done'
    ? undefined
    : { label: labels[state], tone: state === 'interrupted' || state === 'unknown' ? 'failed' : 'waiting' };
}

export function countsOf({ kind, counts, state, undoable }: HistoryEntry): string {
  if (kind === 'pipeline' || (!undoable && state !== 'done' && state !== 'pending')) return '';
  if (!kind.startsWith('bulk')) return plural(alteredIn(counts), 'document');
  const { matched, modified, inserted, deleted } = counts;
  const parts: Record<string, number> =
    kind === 'bulkDelete' ? { matched, deleted } : { matched, modified, upserted: inserted };
  return Object.entries(parts)
    .map(([name, count]) => `${formatCount(count)} ${name}`)
    .join(', ');
}

/** Says how far a write has come. Without `total` that is not known. */
export function progressOf({ undo, counts, planned }: HistoryEntry): { label: string; done: number; total?: number } {
  const [done, total] =
    undo?.state === 'running' ? [undo.restored + undo.skipped, alteredIn(counts)] : [counts.matched, planned];
  const verb = undo?.state === 'running' ? 'Undoing' : 'Writing';
  return { label: total ? `${verb} ${formatCount(done)} of ${formatCount(total)}` : verb, done, total };
}

export function canUndo({ undoable, state, undo, counts }: HistoryEntry): boolean {
  const finished = undo?.state === 'running' || (undo?.state === 'done' && undo.skipped === 0);
  return (
    undoable &&
    !finished &&
    state !== 'running' &&
    state !== 'pending' &&
    (state === 'interrupted' || alteredIn(counts) > 0)
  );
}

export function canFinish({ state, planned, undo }: HistoryEntry): boolean {
  return state === 'stopped' && planned !== undefined && !undo;
}
