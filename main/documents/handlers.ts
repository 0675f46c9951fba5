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
        new Operation(connections.driver(target.connectionId), { ...query, target, joins: true }),
        findCursor(target, query),
        signal,
      ),
    next: ({ cursorId }, { signal }) => cursors.next(cursorId, signal),
    close: ({ cursorId }) => cursors.close(cursorId),
    count: async ({ target, query, exact }, { signal }) => {
      const deadlineMs = exact ? query.deadlineMs : Math.min(query.deadlineMs ?? Infinity, limits.countDeadlineMs);
      const driver = connections.driver(target.connectionId);
      // An unasked count that ran out of time would abort a transaction. From outside it, the count is an estimate.
      const settings = { signal, deadlineMs, target, joins: exact, comment: query.comment };
      const count = await operate(driver, settings, (scope) => countMatches(scope, target, query, exact));
      return exact || !driver.transaction?.joinable ? count : { ...count, exact: false };
    },
    sampleFields: ({ target }, { signal }) =>
      operate(
        connections.driver(target.connectionId),
        { signal, target, deadlineMs: limits.countDeadlineMs },
        (scope) => sampleCollection(scope, target),
      ),
  };
}
