import { setTimeout as delay } from 'node:timers/promises';
import { MongoError } from 'mongodb';
import { SextantError } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { describeError } from '../errors/describe-error';

const FIRST_PAUSE_MS = 40;

export function isOutcomeUnknown(error: unknown): boolean {
  return error instanceof SextantError && error.name === 'OutcomeUnknown';
}

/** Returns true if the answer was lost or the server was away, so that sending the command again may succeed. */
export function mayBeTemporary(error: unknown): boolean {
  return isOutcomeUnknown(error) || describeError(error).transient === true;
}

/** Returns true if the server has aborted the transaction, and doing all of it again may succeed. */
export function isTransientInTransaction(error: unknown): boolean {
  return error instanceof MongoError && error.hasErrorLabel('TransientTransactionError');
}

/** Tries again, with growing pauses, while `again` holds for the error and there is time. */
export async function retrying<T>(
  withinMs: number,
  again: (error: unknown) => boolean,
  work: () => Promise<T>,
): Promise<T> {
  const end = Date.now() + withinMs;
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!again(error) || attempt >= limits.writeAttempts || Date.now() >= end) throw error;
      await delay(FIRST_PAUSE_MS * 2 ** attempt);
    }
  }
}
