import type { HistoryEntry } from '../../../shared/contract/write-history';
import {
  altersDocument,
  batchesOf,
  documentIn,
  reversedChange,
  sizeOf,
  type Change,
  alteredIn,
} from '../../../shared/editing/change';
import { idKey, pathsBesideId } from '../../../shared/editing/identity';
import { byIds } from '../../../shared/editing/lookup';
import { SextantError } from '../../../shared/errors';
import { describeError } from '../errors/describe-error';
import type { Job } from '../jobs/job';
import type { JournalEntry } from '../journal/journal-entry';
import {
  describeMismatch,
  sendChanges,
  storedFor,
  withoutFailed,
  type ChangeFailure,
} from '../write-context/apply-changes';
import { additionOf, evictionsBy } from '../write-context/evictions';
import type { WriteContext } from '../write-context/write-context';

type Progress = Omit<NonNullable<HistoryEntry['undo']>, 'state'>;

/** Putting documents back into a capped collection must not push others out of it. */
async function lackingRoom(context: WriteContext, changes: readonly Change[]): Promise<ChangeFailure[]> {
  const returning = changes.filter(({ before }) => !before);
  const evictions = await evictionsBy(context, additionOf(returning.map(documentIn)));
  if (evictions?.count === 0) return [];
  const outcome = evictions ? 'is full, so putting this back would' : 'may be full, so putting this back might';
  const error = new SextantError('NoRoom', `The capped collection ${outcome} evict other documents.`);
  return returning.map((change) => ({ change, error }));
}

/** An inserted document that is no longer under its shard key may have been given another, and is then still stored. */
async function movedAway(context: WriteContext, absent: readonly Change[]): Promise<ChangeFailure[]> {
  if (absent.length === 0 || pathsBesideId(context.facts.identity).length === 0) return [];
  const sameIds = await context.find(byIds(absent.map(documentIn)));
  const byId = new Map(sameIds.map((document) => [idKey(document), document]));
  const error = new SextantError(
    'DocumentChanged',
    'The document is no longer under its shard key. One with its _id is stored under another.',
  );
  return absent.flatMap((change) => {
    const stored = byId.get(idKey(documentIn(change)));
    return stored ? [{ change, stored, error }] : [];
  });
}

/** A document that is already as it was counts as restored, so an undo that was cut off can simply be run again. */
async function restore(context: WriteContext, changes: readonly Change[]): Promise<ChangeFailure[]> {
  const stored = await storedFor(context, changes);
  const due = changes.filter((change) => stored.shows(change, 'before'));
  const changedSince = changes
    .filter((change) => !stored.shows(change, 'before') && !stored.shows(change, 'after'))
    .map((change) => describeMismatch(context, change, stored.at(change, 'before')));
  const moved = await movedAway(
    context,
    changes.filter((change) => !change.after && stored.shows(change, 'after')),
  );
  const crowded = await lackingRoom(context, due);
  return [...changedSince, ...moved, ...crowded, ...(await sendChanges(context, withoutFailed(due, crowded)))];
}

/**
 * Updates are taken back from the last, so that each unique key is free again by the time that it is needed. Deleted
 * documents need no such care, and return from the first so that they keep their order.
 */
async function* undoBatches(journalEntry: JournalEntry): AsyncGenerator<Change[]> {
  const { kind } = journalEntry.entry;
  const forward = kind === 'delete' || kind === 'bulkDelete';
  for await (const { changes } of journalEntry.changes.batches(forward ? 'forward' : 'backward')) {
    const opposites = changes.filter(altersDocument).map(reversedChange);
    yield* batchesOf(forward ? opposites : opposites.reverse(), sizeOf);
  }
}

async function listSkipped({ skipped }: JournalEntry, failures: readonly ChangeFailure[]): Promise<void> {
  if (failures.length === 0) return;
  await skipped.put(await skipped.frames.count(), {
    changes: failures.map(({ change, stored }) => ({ before: stored, after: change.after })),
    reasons: failures.map(({ error }) => describeError(error).message),
  });
}

/** Notes on disk that the undo has begun. If that fails, the entry is left as it was. */
async function begin(journalEntry: JournalEntry, progress: Progress): Promise<void> {
  const earlier = journalEntry.entry.undo;
  try {
    await journalEntry.update({ undo: { state: 'running', ...progress } });
  } catch (error) {
    journalEntry.updateInBackground({ undo: earlier });
    throw new SextantError('StorageError', `Nothing was undone, because ${describeError(error).message}`, {
      hint: 'Make room on the disk, or make the profile folder writable, and undo again.',
    });
  }
}

export async function undoWrite(context: WriteContext, journalEntry: JournalEntry, job: Job): Promise<void> {
  const progress: Progress = { restored: 0, skipped: 0 };
  let state: 'stopped' | 'done' = 'stopped';
  await begin(journalEntry, progress);
  try {
    await journalEntry.skipped.frames.remove();
    // Finishing a write whose start has been taken back would do only its rest.
    await journalEntry.plan.remove();
    for await (const batch of undoBatches(journalEntry)) {
      if (job.signal.aborted) return;
      if (progress.restored + progress.skipped > 0) await context.checkSameCollection();
      const failures = await restore(context, batch);
      progress.restored += batch.length - failures.length;
      await listSkipped(journalEntry, failures);
      progress.skipped += failures.length;
      journalEntry.updateInBackground({ undo: { state: 'running', ...progress } });
      job.update({ progress: (progress.restored + progress.skipped) / alteredIn(journalEntry.entry.counts) });
    }
    state = 'done';
  } finally {
    // What has been undone stays undone, so a failure to note that is not reported as its failure.
    await journalEntry
      .update({ undo: { state, ...progress }, problem: [...context.warnings][0] ?? journalEntry.entry.problem })
      .catch(() => undefined);
  }
}
