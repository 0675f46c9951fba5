import type { BsonNode } from '../../shared/bson/node';
import { hasEmptyTimestamp } from '../../shared/bson/validate';
import type { Saved } from '../../shared/contract/editing';
import type { Change } from '../../shared/editing/change';
import type { EditPlan } from '../../shared/editing/plan';
import { hasEdit, planSave, type Edit } from '../../shared/editing/save';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { conventionsOf } from '../../shared/policy/policy';
import type { Recording } from '../core/journal/journal-entry';
import { movesDocument } from '../core/write-context/apply-changes';
import { updateStatement } from '../core/write-context/statements';
import { StatementError, type AnsweredReply, type Site } from '../core/write-context/write-context';

function sendUpdate(
  site: Site,
  recording: Recording,
  change: Required<Change>,
  plan: EditPlan,
): Promise<AnsweredReply> {
  const statements = [updateStatement(site.facts, change, plan)];
  const keepsEmptyTimestamps = hasEmptyTimestamp(change.after.raw);
  const send = async (inner: Site): Promise<AnsweredReply> => {
    await recording.intend([change], { session: inner.session, atomic: inner.inTransaction });
    return inner.sendUntilAnswered({ name: 'update', statements, keepsEmptyTimestamps });
  };
  return movesDocument(site, change) ? site.atomically(send) : send(site);
}

/**
 * Reads the document, compares bytes, and sends an update that is guarded against the moment between. When the
 * guard stops it, the next round's read tells a conflict from a change that only needs a new plan.
 */
export async function saveEdit(site: Site, recording: Recording, edit: Edit): Promise<Saved> {
  const { shardKey } = site.facts.identity;
  const rules = { conventions: conventionsOf(site.driver.policy(), site.target), shardKey };
  const read = async (document: BsonNode): Promise<BsonNode | undefined> =>
    (await site.stored([document])).get(document);
  // A copy, because a document that was read is a view of the whole reply.
  const result = (outcome: Saved['outcome'], stored?: BsonNode): Saved => ({
    outcome,
    stored: stored && new Uint8Array(stored.raw),
  });
  let before = await read(edit.base);
  for (let round = 0; round < limits.writeAttempts; round++) {
    if (!before) return result('gone');
    const plan = planSave(edit, before, rules, Date.now());
    if (plan.kind !== 'update') return result(plan.kind, before);
    const change = { before, after: plan.after };
    const { n, writeErrors, resent } = await sendUpdate(site, recording, change, plan);
    if (writeErrors?.[0]) throw new StatementError(writeErrors[0]);
    const stored = await read(n > 0 ? plan.after : edit.base).catch((error: unknown) =>
      n > 0 ? plan.after : site.afterWriting(error),
    );
    if (n > 0 || (resent && hasEdit(stored, { base: before, mine: plan.after }))) {
      await recording.confirm([change]);
      return result('saved', stored);
    }
    await recording.confirm([]);
    before = stored;
  }
  throw new SextantError('Contended', 'The document kept changing while it was being saved, so nothing was written.');
}
