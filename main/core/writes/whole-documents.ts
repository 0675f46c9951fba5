// Inserting and deleting documents that the person has seen whole.
import type { Written } from '../../../shared/contract/editing';
import { batchesOf, sizeOf, type Change } from '../../../shared/editing/change';
import { describeError } from '../errors/describe-error';
import type { Recording } from '../journal/journal-entry';
import { FailedChange, mismatches, sendChanges, without, type Failure } from '../write-context/apply-changes';
import type { Site } from '../write-context/write-context';

export function describeFailures(changes: readonly Change[], failures: readonly Failure[]): Written['failures'] {
  const positions = new Map(changes.map((change, index) => [change, index]));
  return failures.map(({ change, error }) => ({ index: positions.get(change) ?? 0, error: describeError(error) }));
}

/** Makes the changes that can be made. With `all`, one that is seen to be impossible stops every one. */
export async function writeWhole(
  site: Site,
  recording: Recording,
  changes: readonly Change[],
  all: boolean,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const batch of batchesOf(changes, sizeOf)) failures.push(...(await mismatches(site, batch, 'before')));
  if (all && failures.length > 0) return failures;
  const due = without(changes, failures);
  if (due.length === 0) return failures;
  const send = async (inner: Site): Promise<Failure[]> => {
    const refused: Failure[] = [];
    await recording.intend(due, { session: inner.session, atomic: inner.inTransaction });
    for (const [index, batch] of batchesOf(due, sizeOf).entries()) {
      const sending = sendChanges(inner, batch);
      refused.push(...(await (index === 0 ? sending : sending.catch((error: unknown) => inner.afterWriting(error)))));
    }
    return refused;
  };
  try {
    const refused = await (all && due.length > 1 ? site.atomically(send) : send(site));
    await recording.confirm(without(due, refused));
    return [...failures, ...refused];
  } catch (error) {
    // The person's own transaction must learn that the server has aborted it.
    if (!(error instanceof FailedChange) || site.inTransaction) throw error;
    await recording.confirm([]);
    return [error.failure];
  }
}
