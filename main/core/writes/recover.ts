// Recovery finds out how far a write got before it was cut off. Only its last batch can be in doubt.
import { addCounts, altersDocument, noWriteCounts, type Change } from '../../../shared/editing/change';
import { ifAvailable } from '../errors/refusals';
import type { ChangeBatch } from '../journal/change-log';
import type { JournalEntry } from '../journal/journal-entry';
import { storedFor } from '../write-context/apply-changes';
import type { WriteContext } from '../write-context/write-context';
import { readStatement } from './bulk-plan';
import { simulationOf } from './bulk-simulation';

/** Ends what the server may still be doing for the session, and frees the documents that its transaction holds. */
async function endSession(context: WriteContext, { session }: ChangeBatch): Promise<void> {
  if (!session) return;
  // Where that is not allowed, the server ends the transaction by itself within its time limit.
  await ifAvailable(context.run(({ db, options }) => db('admin').command({ killSessions: [session] }, options)));
}

async function whatHappened(
  context: WriteContext,
  journalEntry: JournalEntry,
  { changes, atomic, blind }: ChangeBatch,
): Promise<Change[]> {
  const stored = await storedFor(context, changes);
  const untouched = (change: Change): boolean => stored.shows(change, 'before');
  if (atomic) {
    const altering = changes.filter(altersDocument);
    return altering.some((change) => stored.shows(change, 'after')) || !altering.some(untouched) ? changes : [];
  }
  const touched = changes.filter((change) => !untouched(change));
  if (!blind) return touched;
  // Undo restores a document only if it is as predicted, so one that others have written to since is left alone.
  const simulation = simulationOf(context, await readStatement(journalEntry));
  const predicted: Change[] = [];
  for (const change of touched)
    predicted.push({ ...change, after: await simulation.after(change.before).catch(() => change.after) });
  return predicted;
}

export async function recoverAfterCrash(context: WriteContext, journalEntry: JournalEntry): Promise<void> {
  const { changes: log, entry } = journalEntry;
  if (entry.state !== 'interrupted') return;
  const last = (await log.frames.count()) - 1;
  if (last >= 0) {
    const batch = await log.get(last);
    await endSession(context, batch);
    entry.bytes = await log.put(last, { changes: await whatHappened(context, journalEntry, batch) });
  }
  let counts = noWriteCounts;
  for await (const { changes } of log.batches()) counts = addCounts(counts, changes);
  const finished = (await journalEntry.plan.count()) === 0 && counts.matched + counts.inserted > 0;
  // The earlier problem says that the outcome is unknown, which it no longer is.
  const cause = entry.problem ? 'The server did not answer it.' : 'Sextant ended while it was running.';
  await journalEntry.update({
    counts,
    state: finished ? 'done' : 'stopped',
    problem: finished ? undefined : cause,
  });
}
