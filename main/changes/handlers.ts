import { setTimeout as delay } from 'node:timers/promises';
import { concatBytes } from '../../shared/bson/bytes';
import type { ChangeBatch, changeContract, Watch } from '../../shared/contract/changes';
import { SextantError } from '../../shared/errors';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';
import type { Owned } from '../ipc/owned';
import { describeError } from '../operations/describe-error';
import type { Driver } from '../operations/driver';
import { fromWire } from '../operations/driver-values';
import { Tail } from '../operations/tail';
import { Stream } from './stream';

export interface Watcher {
  next(driver: Driver, signal: AbortSignal): Promise<ChangeBatch>;
  close(): unknown;
}

const TAIL_BACKLOG = 50;
const RETRY_MS = 500;

function tailOf({ scope: { connectionId, database, collection }, filter }: Watch): Watcher {
  if (!database || !collection) throw new SextantError('InvalidRequest', 'Only a capped collection can be tailed.');
  const tail = new Tail({ connectionId, database, collection }, filter ? fromWire(filter) : {}, TAIL_BACKLOG);
  return {
    next: (driver, signal) =>
      tail.next(driver, signal).then(({ documents, gap }) => ({ events: concatBytes(documents), gap })),
    close: () => tail.close(),
  };
}

export function changeHandlers(connections: Connections, watchers: Owned<Watcher>): Handlers<typeof changeContract> {
  return {
    next: async ({ id, watch }, { signal }) => {
      const watcher = watchers.obtain(id, JSON.stringify(watch), () =>
        watch.mode === 'tail' ? tailOf(watch) : new Stream(watch),
      );
      try {
        return await watcher.next(connections.driver(watch.scope.connectionId), signal);
      } catch (error) {
        const { transient, name, message } = describeError(error);
        if (!transient && name !== 'DeadlineExceeded' && !/PoolCleared/.test(name)) throw error;
        await delay(RETRY_MS);
        return { events: new Uint8Array(), trouble: message };
      }
    },
    close: ({ id }) => watchers.close(id),
  };
}
