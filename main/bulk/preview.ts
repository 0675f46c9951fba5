import { MongoServerError } from 'mongodb';
import { BsonNode } from '../../shared/bson/node';
import { statementOf, type BulkWrite } from '../../shared/bulk/write';
import type { BulkPreview } from '../../shared/contract/bulk';
import { conventionError } from '../../shared/editing/conventions';
import { changedShardKey } from '../../shared/editing/identity';
import { messageOf } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { conventionsOf } from '../../shared/policy/policy';
import { formatBytes, formatCount, plural } from '../../shared/quantities';
import { describeError } from '../core/errors/describe-error';
import { driverDocument } from '../core/operations/driver-values';
import { operate } from '../core/operations/operation';
import { RAW_BATCHES, readOnce } from '../core/operations/raw-batches';
import { evictionWarning } from '../core/write-context/evictions';
import type { WriteContext } from '../core/write-context/write-context';
import { collationOf, simulationOf } from '../core/writes/bulk-simulation';

/** Has the server parse the statement and name its mistakes. Explaining a write does not make it. */
async function checkOnServer({ driver, target }: WriteContext, write: BulkWrite, signal: AbortSignal): Promise<void> {
  const statements = [driverDocument(statementOf(write))];
  const explain = write.update
    ? { update: target.collection, updates: statements }
    : { delete: target.collection, deletes: statements };
  await operate(driver, { signal, fromPrimary: true }, ({ db, options }) =>
    db(target.database).command(
      { explain, verbosity: 'queryPlanner', comment: options.comment },
      { ...options, raw: true },
    ),
  );
}

function whyIrreversible(context: WriteContext, matched: number, bytes: number): string | undefined {
  if (!context.driver.policy().journal) return 'The undo journal is off for this connection.';
  if (matched > limits.undoDocuments)
    return `The undo journal takes at most ${formatCount(limits.undoDocuments)} documents of one write.`;
  // Each document is kept as it was and as it became.
  return bytes * 2 > limits.journalBytes
    ? `These documents come to ${formatBytes(bytes)}, which is more than the undo journal holds.`
    : undefined;
}

export async function previewBulk(context: WriteContext, write: BulkWrite, signal: AbortSignal): Promise<BulkPreview> {
  const { identity, isCompatibleServer } = context.facts;
  if (!write.update) context.checkDeletable();
  if (!isCompatibleServer) await checkOnServer(context, write, signal);
  const filter = driverDocument(write.filter);
  const collation = collationOf(write);
  const updated = write.update && conventionsOf(context.driver.policy(), context.target).updated;
  const timed = updated ? { $in: [{ $type: `$${updated}` }, ['date', 'null', 'missing']] } : true;
  const totals = {
    $group: {
      _id: null,
      matched: { $sum: 1 },
      ...(!isCompatibleServer && {
        bytes: { $sum: { $bsonSize: '$$ROOT' } },
        untimed: { $sum: { $cond: [timed, 0, 1] } },
      }),
    },
  };
  const {
    matched,
    bytes = 0,
    untimed = 0,
    first,
  } = await context.run(
    async ({ collection, options }) => {
      const [total = { matched: 0, bytes: 0, untimed: 0 }] = await collection(context.target)
        .aggregate<{ matched: number; bytes?: number; untimed?: number }>([{ $match: filter }, totals], {
          ...options,
          collation,
        })
        .toArray();
      const cursor = collection(context.target).find(filter, {
        ...options,
        ...RAW_BATCHES,
        collation,
        limit: limits.bulkSample,
      });
      return { ...total, first: BsonNode.sequence(await readOnce(cursor)) };
    },
    { signal, deadlineMs: limits.maxDeadlineMs },
  );
  if (updated && untimed > 0)
    throw conventionError(
      updated,
      `is the time of the last save, but is not a date in ${plural(untimed, 'matching document')}`,
    );
  const simulation = simulationOf(context, write, signal);
  const sample: BulkPreview['sample'] = [];
  for (const document of matched === 0 && write.upsert ? [undefined] : first) {
    const before = document?.raw.slice();
    try {
      const after = write.update && (await simulation.after(document));
      const [moved] = document && after ? changedShardKey(document, after, identity) : [];
      if (moved)
        throw new RangeError(
          `${moved} is part of the shard key, which the server changes for only one document at a time. Edit each document instead.`,
        );
      sample.push({ before, after: after && new Uint8Array(after.raw) });
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof MongoServerError)) throw error;
      // Only a RangeError means that the update would fail. A server's error may come from the preview itself, as on a
      // server too old for it.
      const fails = error instanceof RangeError;
      sample.push({
        before,
        fails,
        problem: fails
          ? messageOf(error)
          : isCompatibleServer
            ? 'This server cannot work it out beforehand.'
            : describeError(error).message,
      });
    }
  }
  const upserted = matched === 0 ? sample[0]?.after : undefined;
  return {
    identity,
    matched,
    bytes,
    sample,
    irreversible: whyIrreversible(context, matched, bytes),
    caveat: upserted && (await evictionWarning(context, { count: 1, bytes: upserted.length })),
  };
}
