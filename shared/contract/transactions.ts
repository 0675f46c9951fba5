import { z } from 'zod';
import type { ErrorData } from '../errors';
import type { Access } from '../policy/access';
import { consent, id, nothing } from './common';
import { call, subscription } from './define';
import { access } from './policy';

export interface TransactionInfo {
  connectionId: string;
  /** `lost` has ended on the server with nothing written. `unknown` was committed or not: the server has not said. */
  phase: 'open' | 'committing' | 'lost' | 'unknown';
  /** What was chosen for it, over the connection's settings. */
  access: Access;
  /** When the server aborts it. The clock starts with its first operation. */
  expiresAt?: number;
  lifetimeMs: number;
  /** The account may not read the server's limit, so the default is taken. */
  lifetimeAssumed: boolean;
  /** How often the server aborted it and its writes were made again. */
  restarts: number;
  /** Why it was last restarted, or is lost or unknown. */
  cause?: ErrorData;
}

const connection = z.strictObject({ connectionId: id });

export const transactionContract = {
  watch: subscription(nothing).emits<TransactionInfo[]>(),
  begin: call(connection.extend({ access })).returns(),
  /** Resolves with what the server could not confirm, if anything. After an unknown result it asks again. */
  commit: call(connection.extend({ consent })).returns<string | undefined>(),
  abort: call(connection).returns(),
  /** Begins a lost transaction again, with its writes. */
  retry: call(connection).returns(),
};
