import { setTimeout as delay } from 'node:timers/promises';
import type { changeContract } from '../../shared/contract/change-streams';
import { isCancelled } from '../../shared/errors';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';
import type { Owned } from '../ipc/owned';
import type { LongWaits } from '../live/long-waits';
import { describeError } from '../operations/describe-error';
import { CappedTail } from './capped-tail';
import { Stream } from './stream';
import { Watcher } from './watcher';

const RETRY_MS = 500;

export function changeHandlers(
  connections: Connections,
  watchers: Owned<Watcher>,
  waits: LongWaits,
): Handlers<typeof changeContract> {
  return {
    next: async ({ id, watch }, { signal }) => {
      const { connectionId } = watch.scope;
      const watcher = watchers.obtain(
        id,
        JSON.stringify(watch),
        () => new Watcher(watch.mode === 'tail' ? new CappedTail(watch) : new Stream(watch), connectionId, waits),
      );
      try {
        return await watcher.next(connections.driver(connectionId), signal);
      } catch (error) {
        // The read was ended because its connection is closing, which the next call reports.
        if (isCancelled(error) && !signal.aborted) return { events: new Uint8Array() };
        const { transient, name, message } = describeError(error);
        if (!transient && name !== 'DeadlineExceeded' && !/PoolCleared/.test(name)) throw error;
        await delay(RETRY_MS);
        return { events: new Uint8Array(), trouble: message };
      }
    },
    close: ({ id }) => watchers.close(id),
  };
}
