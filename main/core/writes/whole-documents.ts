// These functions insert and delete documents that the user has seen whole.
import type { WriteResult } from '../../../shared/contract/editing';
import { batchesOf, sizeOf, type Change } from '../../../shared/editing/change';
import { describeError } from '../errors/describe-error';
import type { JournalEntry } from '../journal/journal-entry';
import {
  FailedChangeError,
  findMismatches,
  sendChanges,
  withoutFailed,
  type ChangeFailure,
} from '../write-context/apply-changes';
import type { WriteContext } from '../write-context/write-context';

export function describeFailures(
  changes: readonly Change[],
  failures: readonly ChangeFailure[],
): WriteResult['failures'] {
  const positions = new Map(changes.map((change, index) => [change, index]));
  return failures.map(({ change, error }) => ({ index: positions.get(change) ?? 0, error: describeError(error) }));
}

/** Makes the changes that can be made. With `allOrNothing`, one change that is seen to be impossible stops them all. */
export async function writeWholeDocuments(
  context: WriteContext,
  journalEntry: JournalEntry,
  changes: readonly Change[],
  allOrNothing: boolean,
): Promise<ChangeFailure[]> {
  const failures: ChangeFailure[] = [];
  for (const batch of batchesOf(changes, sizeOf)) failures.push(...(await findMismatches(context, batch, 'before')));
  if (allOrNothing && failures.length > 0) return failures;
  const due = withoutFailed(changes, failures);
  if (due.length === 0) return failures;
  const send = async (inner: WriteContext): Promise<ChangeFailure[]> => {
    const refused: ChangeFailure[] = [];
    await journalEntry.noteIntended(due, { session: inner.session, atomic: inner.inTransaction });
    for (const [index, batch] of batchesOf(due, sizeOf).entries()) {
      const sending = sendChanges(inner, batch);
      refused.push(
        ...(await (index === 0 ? sending : sending.catch((error: unknown) => inner.rethrowAfterWriting(error)))),
      );
    }
    return refused;
  };
  try {
    const refused = await (allOrNothing && due.length > 1 ? context.atomically(send) : send(context));
    await journalEntry.noteWritten(withoutFailed(due, refused));
    return [...failures, ...refused];
  } catch (error) {
    // The user's own transaction must learn that the server has aborted it.
    if (!(error instanceof FailedChangeError) || context.inTransaction) throw error;
    await journalEntry.noteWritten([]);
    return [error.failure];
  }
}
