import type { HistoryEntry } from '../../../shared/contract/write-history';
import { alteredIn } from '../../../shared/editing/change';
import { plural } from '../../../shared/quantities';
import { namespaceOf } from '../../../shared/query/target';
import { call } from '../../ipc';
import type { Action } from '../../ui/Menu';
import { confirmAction } from '../../ui/questions';
import { notify, notifyFailure, notifyLasting } from '../../ui/toasts';
import { findConnection } from '../connections/connection-store';
import { announceDocumentsChanged } from '../data-changes/data-changes';
import { openHistory } from '../tabs/open-tabs';
import { kindLabels } from '../write-history/describe-write';
import { askConsent } from './consent';
import { whyUnjournaledIsBarred } from './why-barred';

function showAction({ id, target }: HistoryEntry): Action {
  return { label: 'Show in History', run: () => openHistory(target.connectionId, id) };
}

function nameOf({ kind, target }: HistoryEntry): string {
  return `${kindLabels[kind].toLowerCase()} in ${namespaceOf(target)}`;
}

/** The writes are of one collection, and are undone from the last. */
export async function undoWrites(entries: readonly HistoryEntry[]): Promise<void> {
  const [first] = entries;
  if (!first) return;
  const consent = await askConsent(first.target.connectionId, `Undo the ${nameOf(first)}`);
  const undone: HistoryEntry[] = [];
  try {
    for (const { id } of entries.toReversed()) undone.push(await call('writeHistory.undo', { id, consent }));
  } finally {
    announceDocumentsChanged(first.target);
  }
  const total = (name: 'restored' | 'skipped'): number =>
    undone.reduce((sum, { undo }) => sum + (undo?.[name] ?? 0), 0);
  const renamed = undone.find(({ target }) => target.collection !== first.target.collection)?.target;
  const place = renamed ? ` in ${namespaceOf(renamed)}, as the collection is now called` : '';
  const done = `Undid the changes to ${plural(total('restored'), 'document')}${place}`;
  const caveat = undone.find((entry) => entry.caveat)?.caveat;
  const partial = undone.find(({ undo }) => undo?.skipped);
  if (partial) notifyLasting(`${done}, and skipped ${plural(total('skipped'), 'document')}.`, [showAction(partial)]);
  else if (caveat) notifyLasting(`${done}. ${caveat}`);
  else notify(done);
}

export function confirmUndo(entry: HistoryEntry): void {
  const run = (): void => void undoWrites([entry]).catch(notifyFailure);
  const barred = whyUnjournaledIsBarred(entry.target.connectionId, 'Undoing a write');
  // A production connection asks for consent anyway, so it gets no second question.
  if (!barred && findConnection(entry.target.connectionId)?.policy.production) return run();
  const place = entry.identity?.uuid
    ? 'If the collection has been renamed, undo follows it.'
    : `Which collection this was could not be recorded, so undo writes to whichever is named ${entry.target.collection} now.`;
  confirmAction({
    title: `Undo the ${nameOf(entry)}?`,
    body: `This puts back ${plural(alteredIn(entry.counts), 'document')} exactly as before the write. Any that has changed since is skipped and listed. ${place} ${entry.caveat ?? ''}`,
    barred,
    action: 'Undo',
    run,
  });
}

export async function finishWrite(entry: HistoryEntry): Promise<void> {
  const consent = await askConsent(entry.target.connectionId, `Finish the ${nameOf(entry)}`);
  await call('bulk.resume', { id: entry.id, consent }).finally(() => announceDocumentsChanged(entry.target));
}

/** Says that writes were made, and offers to take them back. */
export function notifyWritten(text: string, entries: readonly HistoryEntry[], ...more: Action[]): void {
  const problem = entries.find((entry) => entry.problem)?.problem;
  const pending = entries.some(({ state }) => state === 'pending');
  const undo =
    !pending && entries.every(({ undoable }) => undoable)
      ? [{ label: 'Undo', run: () => void undoWrites(entries).catch(notifyFailure) }]
      : [];
  if (problem) notifyLasting(`${text}. ${problem}`, [...more, ...undo]);
  else notify(pending ? `${text} in the transaction` : text, [...more, ...undo]);
}

/** Says what was found of a write that had been cut off. */
export function notifyOutcome(entry: HistoryEntry): void {
  if (entry.state === 'interrupted') return;
  const details = { ...showAction(entry), label: 'Details' };
  if (entry.state === 'unknown')
    return notifyLasting(`The outcome of the ${nameOf(entry)} cannot be looked up.`, [details]);
  if (entry.state === 'done') return notify(`The outcome is now known: the ${nameOf(entry)} was written.`, [details]);
  const outcome = alteredIn(entry.counts) > 0 ? 'was written in part' : 'was not written';
  notifyLasting(`The outcome is now known: the ${nameOf(entry)} ${outcome}.`, [details]);
}

/** Call this when the app starts. */
export function reportInterrupted(entries: readonly HistoryEntry[]): void {
  for (const entry of entries.filter(({ state }) => state === 'interrupted'))
    notifyLasting(`The ${nameOf(entry)} was cut off, and may be only partly done.`, [showAction(entry)]);
}
