import { BSON, type Document } from 'mongodb';
import { decodeDocument, valueOf } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import type { Target } from '../../shared/contract/common';
import type { explainContract } from '../../shared/contract/explain';
import type { Subject } from '../../shared/contract/pipeline';
import {
  accessOfPipeline,
  adviseIndexes,
  startsWithKeys,
  type Access,
  type IndexAdvice,
} from '../../shared/explain/advice';
import { findCosts } from '../../shared/explain/findings';
import { readPlan } from '../../shared/explain/plan';
import { limits } from '../../shared/limits';
import { withoutWrites } from '../../shared/pipeline/writes';
import { namespaceOf } from '../../shared/query/target';
import type { Connections } from '../connections/connections';
import { RAW_BATCHES, readOnce } from '../documents/cursors';
import { matchOptions } from '../documents/reads';
import type { Handlers } from '../ipc/handle';
import { outsideTransaction } from '../operations/driver';
import { fromWire } from '../operations/driver-values';
import { operate, type Scope } from '../operations/operation';
import { driverPipeline, sourceOf, stagesOf } from '../pipeline/aggregate';

interface Explainable {
  database: string;
  command: Document;
  access: Access;
  collated: boolean;
}

function explainable(target: Target, subject: Subject): Explainable {
  const optional = (bytes: Uint8Array | undefined): Document | undefined => bytes && fromWire(bytes);
  if ('query' in subject) {
    const { filter, projection, sort, skip, limit, collation } = subject.query;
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
      collated: collation !== undefined,
    };
  }
  const { aggregation } = subject;
  const stages = withoutWrites(stagesOf(aggregation));
  const { database, collection = 1 } = sourceOf(target, stages);
  const options = {
    allowDiskUse: aggregation.allowDiskUse,
    let: optional(aggregation.let),
    ...matchOptions(aggregation),
  };
  return {
    database,
    command: { aggregate: collection, pipeline: driverPipeline(stages), cursor: {}, ...options },
    access: accessOfPipeline(stages),
    collated: aggregation.collation !== undefined,
  };
}

/** False as well when the account may not list indexes: the advice then stands, and creating says the rest. */
async function alreadyIndexed(
  { collection, options }: Scope,
  target: Target,
  { keys }: IndexAdvice,
  collated: boolean,
): Promise<boolean> {
  const bytes = await readOnce(collection(target).listIndexes({ ...options, ...RAW_BATCHES })).catch(
    () => new Uint8Array(),
  );
  return BsonNode.sequence(bytes).some((index) => {
    const key = index.field('key');
    const value = key && valueOf(key);
    const usable =
      !index.field('partialFilterExpression') && !index.field('hidden') && (!collated || index.field('collation'));
    return usable && value?.type === 'object' && startsWithKeys(value, keys);
  });
}

export function explainHandlers(connections: Connections): Handlers<typeof explainContract> {
  return {
    run: ({ target, subject, execute }, { signal }) => {
      const { database, command, access, collated } = explainable(target, subject);
      const { comment, deadlineMs } = 'query' in subject ? subject.query : subject.aggregation;
      return operate(
        connections.driver(target.connectionId),
        { signal, target, comment, deadlineMs },
        async (scope) => {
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
          const advice: IndexAdvice[] = [];
          for (const one of adviseIndexes(
            target.collection,
            plan.namespace === namespaceOf(target) ? access : undefined,
            findCosts(plan),
          )) {
            if (!(await alreadyIndexed(scope, { ...target, collection: one.collection }, one, collated)))
              advice.push(one);
          }
          return { plan, advice, raw };
        },
      );
    },

    createIndex: ({ target, keys, collation, consent }, { signal }) =>
      operate(
        outsideTransaction(connections.driver(target.connectionId), 'Creating an index'),
        { signal, target, writes: { consent }, deadlineMs: limits.maxDeadlineMs },
        async ({ collection, options }) => {
          const key = new Map(
            decodeDocument(keys).fields.map(([field, order]) => [field, order.type === 'int' ? order.value : 1]),
          );
          return {
            name: await collection(target).createIndex(key, {
              ...options,
              ...(collation && { collation: matchOptions({ collation }).collation }),
            }),
          };
        },
      ),
  };
}
