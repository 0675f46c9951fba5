import type { AggregateOptions, AggregationCursor, Document } from 'mongodb';
import { decodeDocument } from '../../../shared/bson/decode';
import type { BsonDocument } from '../../../shared/bson/value';
import type { WireAggregation } from '../../../shared/contract/pipeline';
import { SextantError } from '../../../shared/errors';
import { pipelineOutputOf } from '../../../shared/pipeline/writes';
import type { Target } from '../../../shared/query/target';
import { driverCommand, fromWire } from '../operations/driver-values';
import type { Scope } from '../operations/operation';
import { matchOptions } from './find';

const ON_ADMIN = /^\$(currentOp|queryStats|querySettings|listSampledQueries|shardedDataDistribution)$/;
const ON_DATABASE = /^\$(documents|listLocalSessions|listClusterCatalog)$/;

export function stagesOf({ stages }: WireAggregation): BsonDocument[] {
  return stages.map((bytes) => decodeDocument(bytes, 'keep'));
}

/** Returns plain objects, because the driver looks in them for `$out` and `$merge`, which it sends to the primary. */
export function driverPipeline(stages: readonly BsonDocument[]): Document[] {
  return stages.map(driverCommand);
}

/** Returns the stages, and throws if they would write or never end. */
export function readOnlyStages(target: Target, aggregation: WireAggregation): BsonDocument[] {
  const stages = stagesOf(aggregation);
  const write = pipelineOutputOf(stages, target.database);
  if (write)
    throw new SextantError(
      'WriteRefused',
      `${write.operator} writes to ${write.namespace}, which needs a confirmed run.`,
    );
  if (stages[0]?.fields[0]?.[0] === '$changeStream') {
    throw new SextantError('EndlessPipeline', 'A change stream has no end, so it cannot be previewed or run here.', {
      hint: 'Code exports it.',
    });
  }
  return stages;
}

/** Returns where a pipeline runs. A few first stages need a database and no collection. */
export function pipelineSourceOf(
  target: Target,
  stages: readonly BsonDocument[],
): { database: string; collection?: string } {
  const first = stages[0]?.fields[0]?.[0] ?? '';
  if (ON_ADMIN.test(first)) return { database: 'admin' };
  return ON_DATABASE.test(first) ? { database: target.database } : target;
}

export function aggregateCursor(
  scope: Scope,
  target: Target,
  stages: readonly BsonDocument[],
  aggregation: WireAggregation,
  more: AggregateOptions,
): AggregationCursor {
  const { database, collection } = pipelineSourceOf(target, stages);
  return (collection ? scope.collection(target) : scope.db(database)).aggregate(driverPipeline(stages), {
    ...scope.options,
    ...matchOptions(aggregation),
    allowDiskUse: aggregation.allowDiskUse,
    let: aggregation.let && fromWire(aggregation.let),
    ...more,
  });
}
