// A plan lists the documents of a bulk write before the first is touched. That way no document is met twice, even if
// the write makes it match or moves it in an index.
import { concatBytes } from '../../../shared/bson/bytes';
import { valueOf } from '../../../shared/bson/decode';
import { BsonNode } from '../../../shared/bson/node';
import { numberOf } from '../../../shared/bson/value';
import { decodeBulk, encodeBulk, type BulkWrite } from '../../../shared/bulk/write';
import { batchesOf } from '../../../shared/editing/change';
import { SextantError } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { formatCount } from '../../../shared/quantities';
import type { Job } from '../jobs/job';
import type { JournalEntry } from '../journal/journal-entry';
import { driverDocument } from '../operations/driver-values';
import { RAW_BATCHES } from '../operations/raw-batches';
import { recordNumberOf } from '../write-context/stored-order';
import type { WriteContext } from '../write-context/write-context';
import { collationOf } from './bulk-simulation';

const IDS_IN_A_FRAME = 20_000;
/** A live collection moves a little between the preview and the run. */
const UPDATE_DRIFT = 1.1;
const DELETE_DRIFT = 1.01;

/** Stores the plan. Frame 0 is the statement, and the other frames hold the `_id` and `size` of each document. */
export async function writePlan(
  context: WriteContext,
  journalEntry: JournalEntry,
  job: Job,
  write: BulkWrite,
  previewed: number,
): Promise<void> {
  const most = Math.floor(previewed * (write.update ? UPDATE_DRIFT : DELETE_DRIFT));
  const { isCompatibleServer } = context.facts;
  // An index gives the matches in an order of its own, and undo must not bring them back in that.
  const keepsOrder = !write.update && !isCompatibleServer;
  const matches: { bytes: Uint8Array; place: number }[] = [];
  await context.run(
    async ({ collection, options }) => {
      const cursor = collection(context.target).find<Uint8Array>(driverDocument(write.filter), {
        ...options,
        ...RAW_BATCHES,
        batchSize: IDS_IN_A_FRAME,
        projection: isCompatibleServer ? { _id: 1 } : { size: { $bsonSize: '$$ROOT' } },
        collation: collationOf(write),
        limit: most + 1,
        ...(keepsOrder && { showRecordId: true }),
      });
      while (await cursor.hasNext())
        for (const bytes of cursor.readBufferedDocuments())
          matches.push({ bytes, place: keepsOrder ? recordNumberOf(BsonNode.document(bytes)) : 0 });
    },
    { signal: job.signal, deadlineMs: limits.maxDeadlineMs },
  );
  if (matches.length > most) {
    throw new SextantError(
      'PreviewOutdated',
      `The filter now matches more than the ${formatCount(previewed)} of the preview, so nothing was written.`,
      {
        hint: 'Preview it again.',
      },
    );
  }
  if (keepsOrder) matches.sort((a, b) => a.place - b.place);
  await journalEntry.plan.put(0, encodeBulk(write));
  for (let first = 0; first < matches.length; first += IDS_IN_A_FRAME) {
    const ids = matches.slice(first, first + IDS_IN_A_FRAME).map(({ bytes }) => bytes);
    await journalEntry.plan.put(1 + first / IDS_IN_A_FRAME, concatBytes(ids));
  }
  await journalEntry.update({ planned: matches.length });
}

export async function readStatement({ plan }: JournalEntry): Promise<BulkWrite> {
  return decodeBulk(await plan.get(0));
}

export async function* plannedBatches({ plan }: JournalEntry): AsyncGenerator<BsonNode[]> {
  const sizeOf = (planned: BsonNode): number => numberOf(valueOf(planned.field('size') ?? planned)) ?? 0;
  const count = await plan.count();
  for (let number = 1; number < count; number++) yield* batchesOf(BsonNode.sequence(await plan.get(number)), sizeOf);
}
