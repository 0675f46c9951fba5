import { BsonNode } from '../../shared/bson/node';
import type { WireQueryOrPipeline } from '../../shared/contract/pipeline';
import { SextantError } from '../../shared/errors';
import type { ExportOptions } from '../../shared/export/options';
import { namespaceOf, type Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { writeWholeFile } from '../core/files/whole-file';
import type { Job } from '../core/jobs/job';
import { listCollections } from '../core/metadata/list-names';
import { storedCount } from '../core/metadata/stored-count';
import { operate } from '../core/operations/operation';
import { RAW_BATCHES, type OpenCursor } from '../core/operations/raw-batches';
import { scan } from '../core/operations/scan';
import { aggregateCursor, readOnlyStages, pipelineSourceOf } from '../core/reads/aggregate';
import { findCursor } from '../core/reads/find';
import { piecesOf } from './formats';

function cursorOf(target: Target, subject: WireQueryOrPipeline): OpenCursor {
  if ('query' in subject) return findCursor(target, subject.query);
  const stages = readOnlyStages(target, subject.aggregation);
  return (scope) => aggregateCursor(scope, target, stages, subject.aggregation, RAW_BATCHES);
}

/** A mistyped name would otherwise give an empty file that looks like a backup. */
export async function checkExists(driver: Driver, target: Target, signal: AbortSignal): Promise<void> {
  const found = await listCollections(driver, target.database, signal);
  if (!found.some(({ name }) => name === target.collection))
    throw new SextantError('NoSuchCollection', `There is no collection ${namespaceOf(target)}.`);
}

/** Reads all the results, and reports progress where the total is known without counting. */
export async function* scanWithProgress(
  job: Job,
  driver: Driver,
  target: Target,
  subject: WireQueryOrPipeline,
): AsyncGenerator<Uint8Array[]> {
  const { signal } = job;
  const query = 'query' in subject ? subject.query : undefined;
  const { comment, deadlineMs } = 'query' in subject ? subject.query : subject.aggregation;
  const open = cursorOf(target, subject);
  if ('query' in subject || pipelineSourceOf(target, readOnlyStages(target, subject.aggregation)).collection)
    await checkExists(driver, target, signal);
  const stored =
    query && BsonNode.document(query.filter).isEmpty
      ? await operate(driver, { signal, target }, (scope) => storedCount(scope, target))
      : undefined;
  const total = Math.min(query?.limit ?? Infinity, stored ?? Infinity);
  let read = 0;
  for await (const batch of scan(driver, { signal, target, comment, deadlineMs }, open)) {
    yield batch;
    read += batch.length;
    if (total < Infinity) job.update({ progress: Math.min(1, read / total) });
  }
}

export async function runExport(
  job: Job,
  driver: Driver,
  target: Target,
  subject: WireQueryOrPipeline,
  path: string,
  options: ExportOptions,
): Promise<void> {
  async function* counted(): AsyncGenerator<Uint8Array[]> {
    job.count({ exported: 0 });
    for await (const batch of scanWithProgress(job, driver, target, subject)) {
      job.count({ exported: batch.length });
      yield batch;
    }
  }
  try {
    await writeWholeFile(path, piecesOf(job, counted(), options, path), { gzip: /\.gz$/i.test(path) });
  } catch (error) {
    job.update({ counts: {} });
    job.note('No file was written.');
    throw error;
  }
}
