// Inserting and deleting documents that the person has seen whole.
import type { WriteResult } from '../../../shared/contract/editing';
import { batchesOf, sizeOf, type Change } from '../../../shared/editing/change';
import { describeError } from '../errors/describe-error';
import type { JournalEntry } from '../journal/journal-entry';
import { FailedChange, mismatches, sendChanges, without, type Failure } from '../write-context/apply-changes';
import type { WriteContext } from '../write-context/write-context';

export function describeFailures(changes: readonly Change[], failures: readonly Failure[]): WriteResult['failures'] {
  const positions = new Map(changes.map((change, index) => [change, index]));
  return failures.map(({ change, error }) => ({ index: positions.get(change) ?? 0, error: describeError(error) }));
}

/** Makes the changes that can be made. With `all`, one that is seen to be impossible stops every one. */
export async function writeWhole(
  context: WriteContext,
  journalEntry: JournalEntry,
  changes: readonly Change[],
  all: boolean,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const batch of batchesOf(changes, sizeOf)) failures.push(...(await mismatches(context, batch, 'before')));
  if (all && failures.length > 0) return failures;
  const due = without(changes, failures);
  if (due.length === 0) return failures;
  const send = async (inner: WriteContext): Promise<Failure[]> => {
    const refused: Failure[] = [];
    await journalEntry.intend(due, { session: inner.session, atomic: inner.inTransaction });
    for (const [index, batch] of batchesOf(due, sizeOf).entries()) {
      const sending = sendChanges(inner, batch);
      refused.push(...(await (index === 0 ? sending : sending.catch((error: unknown) => inner.afterWriting(error)))));
    }
    return refused;
  };
  try {
    const refused = await (all && due.length > 1 ? context.atomically(send) : send(context));
    await journalEntry.confirm(without(due, refused));
    return [...failures, ...refused];
  } catch (error) {
    // The person's own transaction must learn that the server has aborted it.
    if (!(error instanceof FailedChange) || context.inTransaction) throw error;
    await journalEntry.confirm([]);
    return [error.failure];
  }
}
