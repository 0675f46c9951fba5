import { BSON, type Document } from 'mongodb';
import { decodeDocument } from '../../shared/bson/decode';
import type { BsonDocument } from '../../shared/bson/value';
import type { explainContract } from '../../shared/contract/explain';
import type { WireQueryOrPipeline } from '../../shared/contract/pipeline';
import {
  accessOfPipeline,
  adviseIndexes,
  keyDocument,
  startsWithKeys,
  type QueryAccess,
  type IndexAdvice,
} from '../../shared/explain/advice';
import { findCosts } from '../../shared/explain/findings';
import { readPlan, type Plan } from '../../shared/explain/plan';
import { describeRouting, type Routing } from '../../shared/explain/routing';
import { defaultCollation, describeCollation, sameCollation, type Index } from '../../shared/indexes/analysis';
import { defaultIndexName } from '../../shared/indexes/draft';
import { withoutWrites } from '../../shared/pipeline/writes';
import { BUCKETS_PREFIX, namespaceOf, parseNamespace, type Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { requireCapability } from '../core/metadata/capabilities';
import { placementOf } from '../core/metadata/shard-placement';
import { fromWire } from '../core/operations/driver-values';
import { operate, type Scope } from '../core/operations/operation';
import { driverPipeline, pipelineSourceOf, stagesOf } from '../core/reads/aggregate';
import { matchOptions } from '../core/reads/find';
import { readIndexes } from '../indexes/list';
import { markUnindexedJoins } from './joins';

interface Explainable {
  database: string;
  command: Document;
  access: QueryAccess;
}

function explainable(target: Target, subject: WireQueryOrPipeline): Explainable {
  const optional = (bytes: Uint8Array | undefined): Document | undefined => bytes && fromWire(bytes);
  if ('query' in subject) {
    const { filter, projection, sort, skip, limit } = subject.query;
    return {
      database: target.database,
      command: {
        find: target.collection,
        filter: fromWire(filter),
        projection: optional(projection),
        sort: optional(sort),
        skip,
        limit,
        ...matchOptions(subject.query),
      },
      access: { filters: [decodeDocument(filter, 'keep')], sort: sort && decodeDocument(sort, 'keep') },
    };
  }
  const { aggregation } = subject;
  const stages = withoutWrites(stagesOf(aggregation));
  const { database, collection = 1 } = pipelineSourceOf(target, stages);
  const options = {
    allowDiskUse: aggregation.allowDiskUse,
    let: optional(aggregation.let),
    ...matchOptions(aggregation),
  };
  return {
    database,
    command: { aggregate: collection, pipeline: driverPipeline(stages), cursor: {}, ...options },
    access: accessOfPipeline(stages),
  };
}

/**
 * Returns no advice if an existing index serves the query. An account that may not list indexes gets the advice
 * unchanged.
 */
async function againstExisting(
  scope: Scope,
  target: Target,
  advice: IndexAdvice,
  collation: BsonDocument | undefined,
): Promise<IndexAdvice[]> {
  const indexes = await readIndexes(scope, { ...target, collection: advice.collection }).catch((): Index[] => []);
  const wanted = collation ?? defaultCollation(indexes);
  const alike = indexes.filter(({ key, partial, hidden }) => !partial && !hidden && startsWithKeys(key, advice.keys));
  if (alike.some((index) => sameCollation(index.collation, wanted))) return [];
  const [near] = alike;
  const why =
    near &&
    `The index ${near.name} has these keys, but its collation is ${describeCollation(near.collation)} and the query’s is ${describeCollation(wanted)}, so it cannot be used for text.`;
  const name = defaultIndexName(keyDocument(advice.keys));
  return [{ ...advice, why, name: indexes.some((index) => index.name === name) ? `${name}_${indexes.length}` : name }];
}

/** The plan names the collection that is read, which for a view or a time series is not the one asked for. */
function collectionRead(target: Target, { namespace = '' }: Plan): Target {
  const { database, collection } = parseNamespace(namespace) ?? target;
  const own = collection.startsWith(BUCKETS_PREFIX) ? collection.slice(BUCKETS_PREFIX.length) : collection;
  return { ...target, database, collection: own };
}

async function routingOf(
  driver: Driver,
  target: Target,
  plan: Plan,
  signal: AbortSignal,
): Promise<Routing | undefined> {
  if (plan.shards === 0) return undefined;
  const read = collectionRead(target, plan);
  // The plan is worth showing even when the config servers do not answer.
  const placement = await placementOf(driver, read, signal).catch(() => undefined);
  return describeRouting(plan, namespaceOf(read), placement);
}

export function explainFeature({ connections }: Core): Handlers<typeof explainContract> {
  return {
    run: async ({ target, subject, execute }, { signal }) => {
      const driver = connections.driver(target.connectionId);
      const { database, command, access } = explainable(target, subject);
      const { comment, deadlineMs, collation } = 'query' in subject ? subject.query : subject.aggregation;
      if (command.let) await requireCapability(driver, 'pipelineVariables');
      const explained = await operate(driver, { signal, target, comment, deadlineMs }, async (scope) => {
        const { maxTimeMS, comment: tag } = scope.options;
        const reply = await scope
          .db(database)
          .command(
            { explain: command, verbosity: execute ? 'executionStats' : 'queryPlanner', maxTimeMS, comment: tag },
            { ...scope.options, ignoreUndefined: true, enableUtf8Validation: false, bsonRegExp: true },
          );
        const raw = BSON.EJSON.stringify({ ...reply, $clusterTime: undefined }, undefined, 2, {
          relaxed: true,
          ignoreUndefined: true,
        });
        const plan = readPlan(JSON.parse(raw));
        await markUnindexedJoins(scope, target, plan);
        const ownAccess = plan.namespace === namespaceOf(target) ? access : undefined;
        const advice: IndexAdvice[] = [];
        for (const one of adviseIndexes(target.collection, ownAccess, findCosts(plan)))
          advice.push(...(await againstExisting(scope, target, one, collation && decodeDocument(collation, 'keep'))));
        return { plan, advice, raw };
      });
      // A router may hand a pipeline such as `$documents` to any shard, which says nothing about the tab's collection.
      const readsCollection = command.aggregate !== 1;
      const routing = readsCollection ? await routingOf(driver, target, explained.plan, signal) : undefined;
      return { ...explained, routing };
    },
  };
}
