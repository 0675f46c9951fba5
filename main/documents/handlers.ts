import type { documentContract } from '../../shared/contract/documents';
import { limits } from '../../shared/limits';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';
import { operate, Operation } from '../operations/operation';
import type { Cursors } from './cursors';
import { countMatches, findCursor, sampleCollection } from './reads';

export function documentHandlers(connections: Connections, cursors: Cursors): Handlers<typeof documentContract> {
  return {
    find: ({ cursorId, target, query }, { signal }) =>
      cursors.open(
        cursorId,
        new Operation(connections.driver(target.connectionId), query),
        findCursor(target, query),
        signal,
      ),
    next: ({ cursorId }, { signal }) => cursors.next(cursorId, signal),
    close: ({ cursorId }) => cursors.close(cursorId),
    count: ({ target, query, exact }, { signal }) => {
      const deadlineMs = exact ? query.deadlineMs : Math.min(query.deadlineMs ?? Infinity, limits.countDeadlineMs);
      return operate(connections.driver(target.connectionId), { signal, deadlineMs, comment: query.comment }, (scope) =>
        countMatches(scope, target, query, exact),
      );
    },
    sampleFields: ({ target }, { signal }) =>
      operate(connections.driver(target.connectionId), { signal, deadlineMs: limits.countDeadlineMs }, (scope) =>
        sampleCollection(scope, target),
      ),
  };
}
