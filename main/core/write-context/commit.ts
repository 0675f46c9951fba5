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

/** Never rejects. The server aborts by itself what it is not told to. */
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

/** A commit may be repeated safely, so it is until the server answers. Resolves with what could not be confirmed. */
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
