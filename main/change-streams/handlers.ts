import { setTimeout as delay } from 'node:timers/promises';
import type { changeStreamsContract } from '../../shared/contract/change-streams';
import { isCancelled } from '../../shared/errors';
import type { Core } from '../core/core';
import { describeError } from '../core/errors/describe-error';
import type { Handlers } from '../core/ipc/handlers';
import { resourcesPerPage } from '../core/ipc/page-resources';
import { CappedTail } from './capped-tail';
import { ResumableChangeStream } from './stream';
import { Watcher } from './watcher';

const RETRY_MS = 500;

export function changeStreamsFeature({ connections, longWaits }: Core): Handlers<typeof changeStreamsContract> {
  const watchersOf = resourcesPerPage<Watcher>();
  return {
    next: async ({ id, watch }, { signal, page }) => {
      const { connectionId } = watch.scope;
      const watcher = watchersOf(page).obtain(
        id,
        JSON.stringify(watch),
        () =>
          new Watcher(
            watch.mode === 'tail' ? new CappedTail(watch) : new ResumableChangeStream(watch),
            connectionId,
            longWaits,
          ),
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
    close: ({ id }, { page }) => watchersOf(page).close(id),
  };
}
