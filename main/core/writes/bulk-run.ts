// A bulk write runs one batch at a time. The server makes the update, and Sextant keeps each document as it was before
// and after.
import type { Job } from '../jobs/job';
import { BSON } from 'mongodb';
import { BsonNode } from '../../../shared/bson/node';
import { arrayOf, single } from '../../../shared/bson/value';
import { statementOf, type BulkWrite } from '../../../shared/bulk/write';
import { altersDocument, documentIn, noWriteCounts, type Change } from '../../../shared/editing/change';
import { changedShardKey, identityOnly, idKey, pathsBesideId } from '../../../shared/editing/identity';
import { byIds } from '../../../shared/editing/lookup';
import { SextantError } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { formatBytes } from '../../../shared/quantities';
import type { JournalEntry } from '../journal/journal-entry';
import { isTransientInTransaction } from '../operations/retry';
import { additionOf, evictionWarning } from '../write-context/evictions';
import { StatementError, type WriteContext, type WriteCommand } from '../write-context/write-context';
import { plannedBatches } from './bulk-plan';
import { collationOf, simulationOf } from './bulk-simulation';

function commandOf(write: BulkWrite): WriteCommand {
  return { name: write.update ? 'update' : 'delete', statements: [statementOf(write)] };
}

/**
 * Limits the write to these ids. Documents of several shards that share an id are therefore always written in the same
 * batch.
 */
function narrowed(write: BulkWrite, documents: readonly BsonNode[]): BulkWrite {
  return { ...write, upsert: false, filter: single('$and', arrayOf([write.filter, byIds(documents)])) };
}

/** A document that stays as it was is noted by its identity alone. */
function changeOf({ facts }: WriteContext, before: BsonNode, after: BsonNode | undefined): Change {
  if (altersDocument({ before, after })) return { before, after };
  const identity = identityOnly(before, facts.identity);
  return { before: identity, after: identity };
}

function inPlannedOrder(documents: readonly BsonNode[], planned: readonly BsonNode[]): BsonNode[] {
  const places = new Map(planned.map((document, place) => [idKey(document), place]));
  return documents
    .map((document) => ({ document, place: places.get(idKey(document)) ?? planned.length }))
    .sort((a, b) => a.place - b.place)
    .map(({ document }) => document);
}

/** The server names what it has upserted by the id alone, which a document on another shard may have too. */
async function readUpserted(context: WriteContext, write: BulkWrite, id: unknown): Promise<BsonNode[]> {
  const named = BsonNode.document(BSON.serialize({ _id: id }));
  if (pathsBesideId(context.facts.identity).length === 0) return (await context.stored([named])).all;
  const candidates = await context.find(byIds([named]));
  if (candidates.length < 2) return candidates;
  const predicted = await simulationOf(context, write).after(undefined);
  return candidates.filter((found) => changedShardKey(found, predicted, context.facts.identity).length === 0);
}

interface BatchOutcome {
  changes: Change[];
  /** Without a transaction, a statement that fails has still done the documents before the one that stopped it. */
  refusal?: Error;
}

async function noteEvictions(context: WriteContext, journalEntry: JournalEntry, write: BulkWrite): Promise<void> {
  if (!context.facts.capped) return;
  const added = await simulationOf(context, write).after(undefined);
  journalEntry.updateInBackground({ caveat: await evictionWarning(context, additionOf([added])) });
}

async function writeBatch(
  context: WriteContext,
  journalEntry: JournalEntry,
  write: BulkWrite,
  planned: readonly BsonNode[],
): Promise<BatchOutcome> {
  const { session, inTransaction: atomic } = context;
  const found = await context.find(write.filter, {
    collation: collationOf(write),
    limit: write.upsert ? limits.batchDocuments : undefined,
  });
  if (found.length === 0 && !write.upsert) return { changes: [] };
  const matches = write.update ? found : inPlannedOrder(found, planned);
  // Without the shard key, documents that share an id could not be told apart afterwards. This refuses them.
  if (context.facts.shardKeyHidden) await context.stored(matches);
  if (found.length === 0) await noteEvictions(context, journalEntry, write);
  if (!atomic) {
    const blind = write.update !== undefined;
    await journalEntry.noteIntended(
      matches.map((before) => ({ before, after: blind ? identityOnly(before, context.facts.identity) : undefined })),
      { session, blind },
    );
  }
  const { upserted = [], writeErrors } = await context.send(
    commandOf(matches.length > 0 ? narrowed(write, matches) : write),
  );
  const afterWriting = (error: unknown): never => context.rethrowAfterWriting(error);
  const stored = await context.stored(matches).catch(afterWriting);
  const added = upserted[0] ? await readUpserted(context, write, upserted[0]._id).catch(afterWriting) : [];
  const changes = [
    // An update deletes nothing and a delete changes nothing: without a transaction, that was someone else.
    ...matches
      .filter((before) => (stored.get(before) !== undefined) === (write.update !== undefined))
      .map((before) => changeOf(context, before, stored.get(before))),
    ...added.map((after) => ({ after })),
  ];
  if (atomic) await journalEntry.noteIntended(changes, { session, atomic });
  const refusal = writeErrors?.[0] && new StatementError(writeErrors[0]);
  return { changes: refusal ? changes.filter(altersDocument) : changes, refusal };
}

class BulkRun {
  readonly #done: Set<string> = new Set();

  constructor(
    private readonly context: WriteContext,
    private readonly journalEntry: JournalEntry,
    private readonly job: Job,
    private readonly write: BulkWrite,
  ) {}

  async run(): Promise<void> {
    const { journalEntry, write } = this;
    for await (const { changes } of journalEntry.changes.batches()) this.#note(changes);
    for await (const planned of plannedBatches(journalEntry)) await this.#batch(planned);
    if (write.upsert && this.#done.size === 0) await this.#commit(write);
    await journalEntry.plan.remove();
  }

  async #batch(planned: readonly BsonNode[]): Promise<void> {
    const left = planned.filter((document) => !this.#done.has(idKey(document)));
    if (left.length === 0) return;
    try {
      await this.#commit(narrowed(this.write, left), left);
    } catch (error) {
      // Others keep writing to some of these documents, and a smaller batch is less likely to meet them.
      if (!isTransientInTransaction(error) || this.context.inTransaction || left.length === 1) throw error;
      await this.#batch(left.slice(0, left.length >> 1));
      await this.#batch(left);
    }
  }

  async #commit(write: BulkWrite, planned: readonly BsonNode[] = []): Promise<void> {
    const { context, journalEntry } = this;
    this.job.checkpoint();
    const room = context.inTransaction ? limits.transactionBytes : limits.journalBytes;
    if (journalEntry.entry.bytes > room)
      throw new SextantError(
        'JournalFull',
        `The changes have grown past the ${formatBytes(room)} that can be kept of them.`,
      );
    await context.checkSameCollection();
    const { changes, refusal } = await context.atomically((inner) => writeBatch(inner, journalEntry, write, planned));
    await journalEntry.noteWritten(changes);
    this.#note(changes);
    if (refusal) throw refusal;
  }

  #note(changes: readonly Change[]): void {
    for (const change of changes) this.#done.add(idKey(documentIn(change)));
    const { planned } = this.journalEntry.entry;
    if (planned) this.job.update({ progress: Math.min(1, this.#done.size / planned) });
  }
}

/** Writes the documents that the entry's plan lists and that its change log does not have yet. */
export function runPlanned(
  context: WriteContext,
  journalEntry: JournalEntry,
  job: Job,
  write: BulkWrite,
): Promise<void> {
  return new BulkRun(context, journalEntry, job, write).run();
}

/** Sends a write that cannot be undone as a single command. */
export async function runPlain(
  context: WriteContext,
  journalEntry: JournalEntry,
  job: Job,
  write: BulkWrite,
): Promise<void> {
  await journalEntry.update({});
  const command = { ...commandOf(write), deadlineMs: limits.maxDeadlineMs, signal: job.signal };
  const { n, nModified = 0, upserted = [], writeErrors } = await context.send(command);
  if (writeErrors?.[0]) throw new StatementError(writeErrors[0]);
  const matched = n - upserted.length;
  journalEntry.updateInBackground({
    counts: {
      ...noWriteCounts,
      matched,
      modified: nModified,
      inserted: upserted.length,
      deleted: write.update ? 0 : n,
    },
  });
}
