// This file finds the joins that lack an index where the server's own figures do not show it.
import { stepsOf, type Plan } from '../../shared/explain/plan';
import type { Index } from '../../shared/indexes/analysis';
import type { Target } from '../../shared/query/target';
import type { Scope } from '../core/operations/operation';
import { readIndexes } from '../indexes/list';

function mayServe({ key, hidden }: Index, field: string): boolean {
  const [first = ''] = key.fields[0] ?? [];
  return !hidden && (first === field || first.endsWith('$**'));
}

/**
 * MongoDB 4.4 does not measure a join, and no version does without running it, after a merge or on another shard. This
 * marks those for which the other collection lists no index. A view, or a refusal, leaves a join unmarked.
 */
export async function markUnindexedJoins(scope: Scope, target: Target, { root }: Plan): Promise<void> {
  for (const step of stepsOf(root)) {
    const join = step.unmeasuredJoin;
    if (!join) continue;
    const indexes = await readIndexes(scope, { ...target, collection: join.collection }).catch((): Index[] => []);
    if (indexes.length > 0 && !indexes.some((index) => mayServe(index, join.field))) step.unindexedJoin = join;
  }
}
