// Two shards may each hold a document with the same _id, and a pipeline may give an _id twice. A copy that replaces
// documents would silently put the second in place of the first.
import type { AggregationCursor } from 'mongodb';
import { valueOf } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { clip } from '../../shared/syntax/preview';
import { printValue } from '../../shared/syntax/print';
import type { Job } from '../core/jobs/job';
import { fromWire } from '../core/operations/driver-values';
import { operate, type Scope } from '../core/operations/operation';
import { RAW_BATCHES } from '../core/operations/raw-batches';
import { aggregateCursor, readOnlyStages } from '../core/reads/aggregate';
import { matchOptions } from '../core/reads/find';
import type { CopySource } from './copy';

function resultsOf(scope: Scope, { target, subject }: CopySource): AggregationCursor<unknown> {
  const options = { ...RAW_BATCHES, allowDiskUse: true };
  if ('aggregation' in subject)
    return aggregateCursor(scope, target, readOnlyStages(target, subject.aggregation), subject.aggregation, options);
  return scope.collection(target).aggregate([{ $match: fromWire(subject.query.filter) }], {
    ...scope.options,
    ...matchOptions(subject.query),
    ...options,
  });
}

/** `key` has the fields by which the copy finds the document to replace. */
export async function refuseRepeatedIds(job: Job, source: CopySource, key: readonly string[]): Promise<void> {
  job.update({ step: 'Looking for documents that share an _id' });
  const settings = { signal: job.signal, target: source.target, deadlineMs: limits.maxDeadlineMs };
  const [repeated] = await operate(source.driver, settings, (scope) =>
    resultsOf(scope, source)
      .match({ _id: { $exists: true } })
      .group<unknown>({ _id: key.map((path) => `$${path}`), id: { $first: '$_id' }, count: { $sum: 1 } })
      .match({ count: { $gt: 1 } })
      .limit(1)
      .toArray(),
  );
  job.update({ step: undefined });
  const id = repeated instanceof Uint8Array && BsonNode.document(repeated).field('id');
  if (!id) return;
  throw new SextantError(
    'RepeatedId',
    `Several documents of the source have the _id ${clip(printValue(valueOf(id)), 120)}, and each would replace the one before it.`,
    { hint: 'Nothing was written. Copy without replacing, or give them different ids in a pipeline.' },
  );
}
