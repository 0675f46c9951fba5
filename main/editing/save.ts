import type { BsonNode } from '../../shared/bson/node';
import { hasEmptyTimestamp } from '../../shared/bson/validate';
import type { SaveResult } from '../../shared/contract/editing';
import type { Change } from '../../shared/editing/change';
import type { Edit } from '../../shared/editing/merge';
import type { EditPlan } from '../../shared/editing/plan';
import { hasEdit, planSave } from '../../shared/editing/save';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { conventionsOf } from '../../shared/policy/policy';
import type { JournalEntry } from '../core/journal/journal-entry';
import { movesDocument } from '../core/write-context/apply-changes';
import { updateStatement } from '../core/write-context/statements';
import { StatementError, type AnsweredReply, type WriteContext } from '../core/write-context/write-context';

function sendUpdate(
  context: WriteContext,
  journalEntry: JournalEntry,
  change: Required<Change>,
  plan: EditPlan,
): Promise<AnsweredReply> {
  const statements = [updateStatement(context.facts, change, plan)];
  const keepsEmptyTimestamps = hasEmptyTimestamp(change.after.raw);
  const send = async (inner: WriteContext): Promise<AnsweredReply> => {
    await journalEntry.noteIntended([change], { session: inner.session, atomic: inner.inTransaction });
    return inner.sendUntilAnswered({ name: 'update', statements, keepsEmptyTimestamps });
  };
  return movesDocument(context, change) ? context.atomically(send) : send(context);
}

/**
 * Reads the document, compares bytes, and sends an update that is guarded against a change in between. If the guard
 * stops it, the next round's read tells a conflict from a change that only needs a new plan.
 */
export async function saveEdit(context: WriteContext, journalEntry: JournalEntry, edit: Edit): Promise<SaveResult> {
  const { shardKey } = context.facts.identity;
  const rules = { conventions: conventionsOf(context.driver.policy(), context.target), shardKey };
  const read = async (document: BsonNode): Promise<BsonNode | undefined> =>
    (await context.stored([document])).get(document);
  // The bytes are copied, because a document that was read is a view of the whole reply.
  const result = (outcome: SaveResult['outcome'], stored?: BsonNode): SaveResult => ({
    outcome,
    stored: stored && new Uint8Array(stored.raw),
  });
  let before = await read(edit.base);
  for (let round = 0; round < limits.writeAttempts; round++) {
    if (!before) return result('gone');
    const plan = planSave(edit, before, rules, Date.now());
    if (plan.kind !== 'update') return result(plan.kind, before);
    const change = { before, after: plan.after };
    const { n, writeErrors, resent } = await sendUpdate(context, journalEntry, change, plan);
    if (writeErrors?.[0]) throw new StatementError(writeErrors[0]);
    const stored = await read(n > 0 ? plan.after : edit.base).catch((error: unknown) =>
      n > 0 ? plan.after : context.rethrowAfterWriting(error),
    );
    if (n > 0 || (resent && hasEdit(stored, { base: before, mine: plan.after }))) {
      await journalEntry.noteWritten([change]);
      return result('saved', stored);
    }
    await journalEntry.noteWritten([]);
    before = stored;
  }
  throw new SextantError('Contended', 'The document kept changing while it was being saved, so nothing was written.');
}
