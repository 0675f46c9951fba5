import type { BsonNode } from '../../shared/bson/node';
import { sameNode } from '../../shared/bson/splice';
import { hasEmptyTimestamp } from '../../shared/bson/validate';
import type { Saved } from '../../shared/contract/editing';
import { idKey } from '../../shared/editing/identity';
import { mergeEdit } from '../../shared/editing/merge';
import { planSave, type Edit } from '../../shared/editing/save';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { conventionsOf } from '../../shared/policy/policy';
import type { Recording } from '../history/recording';
import { updateStatement } from './apply';
import { StatementError, type Site } from './site';

/** True when `stored` has all that the change from `before` to `after` set, whatever else has happened to it. */
function shows(stored: BsonNode | undefined, before: BsonNode, after: BsonNode): boolean {
  if (!stored) return false;
  const { merged, conflicts } = mergeEdit(before, after, stored);
  return conflicts.length === 0 && sameNode(merged, stored);
}

/**
 * Reads the document, compares bytes, and sends an update that is guarded against the moment between. When the
 * guard stops it, the next round's read tells a conflict from a change that only needs a new plan.
 */
export async function saveEdit(site: Site, recording: Recording, edit: Edit): Promise<Saved> {
  const rules = { conventions: conventionsOf(site.driver.policy(), site.target), shardKey: site.facts.shardKey };
  const read = async (): Promise<BsonNode | undefined> => (await site.stored([edit.base])).get(idKey(edit.base));
  // A copy, because a document that was read is a view of the whole reply.
  const result = (outcome: Saved['outcome'], stored?: BsonNode): Saved => ({
    outcome,
    stored: stored && new Uint8Array(stored.raw),
  });
  let before = await read();
  for (let round = 0; round < limits.writeAttempts; round++) {
    if (!before) return result('gone');
    const plan = planSave(edit, before, rules, Date.now());
    if (plan.kind !== 'update') return result(plan.kind, before);
    const change = { before, after: plan.after };
    await recording.intend([change]);
    const { n, writeErrors, resent } = await site.sendUntilAnswered({
      name: 'update',
      statements: [updateStatement(site, before, plan)],
      keepsEmptyTimestamps: hasEmptyTimestamp(plan.after.raw),
    });
    if (writeErrors?.[0]) throw new StatementError(writeErrors[0]);
    const stored = await read().catch((error: unknown) => (n > 0 ? plan.after : site.afterWriting(error)));
    if (n > 0 || (resent && shows(stored, before, plan.after))) {
      await recording.confirm([change]);
      return result('saved', stored);
    }
    await recording.confirm([]);
    before = stored;
  }
  throw new SextantError('Contended', 'The document kept changing while it was being saved, so nothing was written.');
}
