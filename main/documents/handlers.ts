import type { documentsContract } from '../../shared/contract/documents';
import { UNSHARDED, type CollectionIdentity } from '../../shared/editing/identity';
import { limits } from '../../shared/limits';
import type { Target } from '../../shared/query/target';
import type { LiveConnection } from '../core/connections/live-connection';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { readCollectionUuid } from '../core/metadata/collection-uuid';
import { shardKeyOf } from '../core/metadata/shard-key';
import { operate, Operation } from '../core/operations/operation';
import { cursorsOf } from '../core/reads/cursors';
import { countMatches, findCursor, sampleCollection } from '../core/reads/find';

/** This sends nothing where the heartbeats show that there is no router. Results are shown even if it fails. */
async function identityOfResults(
  { driver, members }: LiveConnection,
  target: Target,
  signal: AbortSignal,
): Promise<CollectionIdentity | undefined> {
  if (members.list().some(({ role }) => role !== 'mongos' && role !== 'loadBalancer')) return UNSHARDED;
  const inTime = AbortSignal.any([signal, AbortSignal.timeout(limits.countDeadlineMs)]);
  return shardKeyOf(driver, target, inTime).then(
    (shardKey = []) => ({ shardKey }),
    () => undefined,
  );
}

export function documentsFeature({ connections }: Core): Handlers<typeof documentsContract> {
  return {
    find: async ({ cursorId, target, query }, { signal, page }) => {
      const link = connections.live(target.connectionId);
      const operation = new Operation(link.driver, { ...query, target, joinsTransaction: true });
      const [firstPage, identity] = await Promise.all([
        cursorsOf(page).open(cursorId, operation, findCursor(target, query), signal),
        identityOfResults(link, target, signal),
      ]);
      return { ...firstPage, identity };
    },
    next: ({ cursorId }, { signal, page }) => cursorsOf(page).next(cursorId, signal),
    close: ({ cursorId }, { page }) => cursorsOf(page).close(cursorId),
    count: async ({ target, query, exact }, { signal }) => {
      const deadlineMs = exact ? query.deadlineMs : Math.min(query.deadlineMs ?? Infinity, limits.countDeadlineMs);
      const driver = connections.driver(target.connectionId);
      // An automatic count that ran out of time would abort a transaction, so it runs outside it, where it is only an
      // estimate.
      const settings = { signal, deadlineMs, target, joinsTransaction: exact, comment: query.comment };
      const count = await operate(driver, settings, (scope) => countMatches(scope, target, query, exact));
      return exact || !driver.transaction?.joinable ? count : { ...count, exact: false };
    },
    collectionUuid: ({ target }, { signal }) =>
      operate(
        connections.driver(target.connectionId),
        { signal, target, deadlineMs: limits.countDeadlineMs },
        (scope) => readCollectionUuid(scope, target),
      ),
    sampleFields: ({ target }, { signal }) =>
      operate(
        connections.driver(target.connectionId),
        { signal, target, deadlineMs: limits.countDeadlineMs },
        (scope) => sampleCollection(scope, target),
      ),
  };
}
