import { z } from 'zod';
import type { ErrorData } from '../errors';
import type { Access } from '../policy/access';
import { consent, id, nothing } from './common';
import { call, subscription } from './define';
import { access } from './policy';

export interface TransactionInfo {
  connectionId: string;
  /**
   * A `lost` transaction has ended on the server with nothing written. For `unknown`, the server has not said whether
   * it committed.
   */
  phase: 'open' | 'committing' | 'lost' | 'unknown';
  /** The settings chosen for this transaction, which override those of the connection. */
  access: Access;
  /** The time at which the server aborts the transaction. The clock starts with its first operation. */
  expiresAt?: number;
  lifetimeMs: number;
  /** The account may not read the server's limit, so the default is taken. */
  lifetimeAssumed: boolean;
  /** The number of times that the server aborted the transaction and its writes were made again. */
  restarts: number;
  /** The error that caused the last restart, or the `lost` or `unknown` phase. */
  cause?: ErrorData;
}

const connection = z.strictObject({ connectionId: id });

export const transactionsContract = {
  watch: subscription(nothing).emits<TransactionInfo[]>(),
  begin: call(connection.extend({ access })).returns(),
  /**
   * Resolves with what the server could not confirm, if anything. In the `unknown` phase, it sends the commit again.
   */
  commit: call(connection.extend({ consent })).returns<string | undefined>(),
  abort: call(connection).returns(),
  /** Begins a lost transaction again, with its writes. */
  retry: call(connection).returns(),
};
