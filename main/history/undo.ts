import { sameNode } from '../../shared/bson/splice';
import { alters, batchesOf, reversed, sizeOf, type Change } from '../../shared/editing/change';
import { mismatches, sendChanges, without, type Failure } from '../editing/apply';
import type { Site } from '../editing/site';
import { describeError } from '../operations/describe-error';
import type { Recording } from './recording';

/** A document that is already as it was counts as restored, so an undo that was cut off can simply be run again. */
async function restore(site: Site, changes: readonly Change[]): Promise<Failure[]> {
  const others = await mismatches(site, changes, 'before');
  const refused = await sendChanges(site, without(changes, others));
  return [...others.filter(({ change, stored }) => !sameNode(stored, change.after)), ...refused];
}

/** Goes backwards, so that each unique key is free again by the time that it is needed. */
export async function undoWrite(site: Site, recording: Recording): Promise<void> {
  const progress = { restored: 0, skipped: 0 };
  let state: 'stopped' | 'done' = 'stopped';
  await recording.skipped.frames.remove();
  await recording.update({ undo: { state: 'running', ...progress } });
  // Finishing a write whose start has been taken back would do only its rest.
  await recording.plan.remove();
  try {
    for await (const { changes } of recording.changes.batches('backward')) {
      for (const batch of batchesOf(changes.filter(alters).map(reversed).reverse(), sizeOf)) {
        if (recording.signal.aborted) return;
        const failures = await restore(site, batch);
        if (failures.length > 0) {
          await recording.skipped.put(await recording.skipped.frames.count(), {
            changes: failures.map(({ change, stored }) => ({ before: stored, after: change.after })),
            reasons: failures.map(({ error }) => describeError(error).message),
          });
        }
        progress.restored += batch.length - failures.length;
        progress.skipped += failures.length;
        recording.report({ undo: { state: 'running', ...progress } });
      }
    }
    state = 'done';
  } finally {
    await recording.update({ undo: { state, ...progress }, problem: [...site.warnings][0] ?? recording.entry.problem });
  }
}
