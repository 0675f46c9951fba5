// This file reads what an import needs to know about the collection that it writes to.
import type { Document } from 'mongodb';
import { concatBytes } from '../../shared/bson/bytes';
import { valueOf } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { arrayOf, documentOf, single } from '../../shared/bson/value';
import type { FileRecord } from '../../shared/import/options';
import { limits } from '../../shared/limits';
import type { Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { ifAllowed } from '../core/errors/refusals';
import type { Job } from '../core/jobs/job';
import { listCollection } from '../core/metadata/collection-uuid';
import { driverDocument, fromWire } from '../core/operations/driver-values';
import { operate } from '../core/operations/operation';
import { RAW_BATCHES } from '../core/operations/raw-batches';
import { readIndexes } from '../indexes/list';
import type { Destination } from './load';

/** Returns the first documents of the collection, back to back. */
export async function sampleDocuments(driver: Driver, target: Target, signal: AbortSignal): Promise<Uint8Array> {
  const sample = await ifAllowed(
    operate(driver, { signal, target }, async ({ collection, options }) => {
      const cursor = collection(target).find(
        {},
        { ...options, ...RAW_BATCHES, limit: limits.pageDocuments, singleBatch: true },
      );
      return (await cursor.toArray()) as unknown as Uint8Array[];
    }),
  );
  return concatBytes(sample ?? []);
}

/** Returns a warning if the collection is capped, and otherwise an empty list. */
export async function cappedNotes(driver: Driver, target: Target, signal: AbortSignal): Promise<string[]> {
  const listed = await operate(driver, { signal }, (scope) => listCollection(scope, target));
  if (typeof listed === 'string' || !listed.options?.capped) return [];
  return ['The collection is capped, so the server deletes its oldest documents to make room, imported ones too.'];
}

/**
 * Returns true if an index keeps the key from naming two documents. It notes on the job if no index even speeds up the
 * search.
 */
export async function isKeyUnique(job: Job, { driver, target, key }: Destination): Promise<boolean> {
  if (key.includes('_id')) return true;
  const indexes = await ifAllowed(
    operate(driver, { signal: job.signal, fromPrimary: true }, (scope) => readIndexes(scope, target)),
  );
  if (indexes && !indexes.some((index) => key.includes(index.key.fields[0]?.[0] ?? '')))
    job.note(
      `No index starts with ${key.join(' or ')}, so each row scans the collection. An index would make this much faster.`,
    );
  return (
    indexes?.some(
      (index) => index.unique && !index.partial && index.key.fields.every(([name]) => key.includes(name)),
    ) ?? false
  );
}

/** The server would change just one of several matches, and not say which. Each record's document is a statement. */
export async function rejectSharedKeys(
  { driver, target, key }: Destination,
  records: readonly FileRecord[],
  signal: AbortSignal,
): Promise<void> {
  const rows = records.flatMap((record) => {
    const filter = record.document && BsonNode.document(record.document).field('q');
    return filter ? [{ record, filter }] : [];
  });
  const finds = async (stages: Document[]): Promise<boolean | undefined> =>
    ifAllowed(
      operate(
        driver,
        { signal, target, fromPrimary: true, deadlineMs: limits.maxDeadlineMs },
        ({ collection, options }) =>
          collection(target)
            .aggregate([...stages, { $limit: 1 }, { $project: { _id: 1 } }], options)
            .hasNext(),
      ),
    );
  const among = documentOf(
    key.map((path) => [
      path,
      single('$in', arrayOf(rows.flatMap(({ filter }) => filter.at([path, '$eq']) ?? []).map((node) => valueOf(node)))),
    ]),
  );
  // One query clears nearly every batch.
  const repeated = await finds([
    { $match: driverDocument(among) },
    { $group: { _id: key.map((path) => `$${path}`), count: { $sum: 1 } } },
    { $match: { count: { $gt: 1 } } },
  ]);
  for (const { record, filter } of repeated ? rows : [])
    if (await finds([{ $match: fromWire(filter.raw) }, { $skip: 1 }]))
      Object.assign(record, {
        document: undefined,
        problem: `Several stored documents have its ${key.join(' and ')}.`,
      });
}
