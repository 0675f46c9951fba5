import { MongoError, MongoServerError, MongoWriteConcernError, type ClientSession } from 'mongodb';
import { messageOf, outcomeUnknown } from '../../../shared/errors';
import type { Access } from '../../../shared/policy/access';
import { writeConcernOf, type Driver } from '../client/driver';
import { operate, UNCANCELLED } from '../operations/operation';
import { isTransientInTransaction, retrying } from '../operations/retry';

export function startTransaction(driver: Driver, session: ClientSession, access: Access): void {
  if (access.causal) driver.clock.advance(session);
  session.startTransaction({
    readPreference: 'primary',
    readConcern: access.readConcern && { level: access.readConcern },
    writeConcern: writeConcernOf(driver, access),
  });
}

/** This never rejects. If the server is not told to abort, it does so by itself after its time limit. */
export async function abortTransaction(driver: Driver, session: ClientSession): Promise<void> {
  if (!session.inTransaction()) return;
  await operate(driver, { signal: UNCANCELLED, session }, () => session.abortTransaction()).catch(() => undefined);
}

export function writeConcernWarning(error: unknown): string {
  return `It is written on the primary, but the write concern was not met: ${messageOf(error)}.`;
}

function isUndecided(error: unknown): boolean {
  if (error instanceof MongoError && error.hasErrorLabel('UnknownTransactionCommitResult')) return true;
  return !(error instanceof MongoServerError) && !isTransientInTransaction(error);
}

/**
 * A commit is safe to repeat, so it is sent until the server answers. This resolves with a warning if the write concern
 * was not met.
 */
export async function commitTransaction(driver: Driver, session: ClientSession): Promise<string | undefined> {
  try {
    await retrying(driver.deadlineMs, isUndecided, () =>
      operate(driver, { signal: UNCANCELLED, session }, () => session.commitTransaction()),
    );
    return undefined;
  } catch (error) {
    if (isUndecided(error)) throw outcomeUnknown(error);
    if (error instanceof MongoWriteConcernError) return writeConcernWarning(error);
    throw error;
  }
}
