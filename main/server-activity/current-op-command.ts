// This file runs `$currentOp` for all users, or for the account's own operations where that is refused.
import type { Document, MongoClient } from 'mongodb';
import { SextantError } from '../../shared/errors';
import type { Driver } from '../core/client/driver';
import { withPlainRefusal } from '../core/errors/plain-refusal';
import { isNotAllowed, isRefusal } from '../core/errors/refusals';

export interface CurrentOperations<T> {
  value: T;
  /** The reason why only the account's own operations were seen. */
  onlyOwn?: string;
}

/**
 * A refused request may be logged or audited, so it is not repeated every second. A new privilege is noticed after this
 * time.
 */
const ASK_AGAIN_MS = 300_000;
const refusals = new WeakMap<MongoClient, { at: number; reason: string }>();

async function allOrOwn<T>({ client }: Driver, run: (options: Document) => Promise<T>): Promise<CurrentOperations<T>> {
  let refusal = refusals.get(client);
  if (!refusal || Date.now() - refusal.at > ASK_AGAIN_MS) {
    try {
      return { value: await run({ allUsers: true }) };
    } catch (error) {
      if (isRefusal(error, 'FailedToParse'))
        throw new SextantError('NotSupported', 'This server does not list operations.');
      if (!isNotAllowed(error)) throw error;
      const reason = isRefusal(error, 'AtlasError')
        ? 'Atlas shows this account only its own operations.'
        : 'This account lacks the inprog privilege, so it sees only its own operations.';
      refusal = { at: Date.now(), reason };
      refusals.set(client, refusal);
    }
  }
  return { value: await run({}), onlyOwn: refusal.reason };
}

/** `run` adds the options that it is given to its `$currentOp` stage. */
export function currentOperations<T>(
  driver: Driver,
  run: (options: Document) => Promise<T>,
): Promise<CurrentOperations<T>> {
  return withPlainRefusal('list operations', allOrOwn(driver, run));
}
