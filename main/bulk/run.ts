// A bulk write, a batch at a time. The server makes the update; Sextant keeps each document from before and after.
import { BSON } from 'mongodb';
import { BsonNode } from '../../shared/bson/node';
import { arrayOf, single } from '../../shared/bson/value';
import { statementOf, type BulkWrite } from '../../shared/bulk/write';
import { alters, documentIn, noCounts, type Change } from '../../shared/editing/change';
import { idKey, idOnly } from '../../shared/editing/identity';
import { cancelled, SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { formatBytes } from '../../shared/quantities';
import { byIds, StatementError, type Site, type WriteCommand } from '../editing/site';
import type { Recording } from '../history/recording';
import { isTransientInTransaction } from '../operations/retry';
import { plannedBatches } from './plan';
import { collationOf } from './preview';

function commandOf(write: BulkWrite): WriteCommand {
  return { name: write.update ? 'update' : 'delete', statements: [statementOf(write)] };
}

function narrowed(write: BulkWrite, documents: readonly BsonNode[]): BulkWrite {
  return { ...write, upsert: false, filter: single('$and', arrayOf([write.filter, byIds(documents)])) };
}

/** A document that stays as it was is noted by its id alone. */
function changeOf(before: BsonNode | undefined, after: BsonNode | undefined): Change {
  const change = { before, after };
  return before && !alters(change) ? { before: idOnly(before), after: idOnly(before) } : change;
}

interface Done {
  changes: Change[];
  /** Without a transaction, a statement that fails has still done the documents before the one that stopped it. */
  refusal?: Error;
}

async function writeBatch(site: Site, recording: Recording, write: BulkWrite): Promise<Done> {
  const { session, inTransaction: atomic } = site;
  const matches = await site.find(write.filter, {
    collation: collationOf(write),
    limit: write.upsert ? limits.batchDocuments : undefined,
  });
  if (matches.length === 0 && !write.upsert) return { changes: [] };
  if (!atomic) {
    const blind = write.update !== undefined;
    await recording.intend(
      matches.map((before) => ({ before, after: blind ? idOnly(before) : undefined })),
      { session, blind },
    );
  }
  const { upserted = [], writeErrors } = await site.send(
    commandOf(matches.length > 0 ? narrowed(write, matches) : write),
  );
  const added = upserted.map(({ _id }) => BsonNode.document(BSON.serialize({ _id })));
  const stored = await site.stored([...matches, ...added]).catch((error: unknown) => site.afterWriting(error));
  const known = new Set(matches.map(idKey));
  const changes = [
    // An update deletes nothing and a delete changes nothing: without a transaction, that was someone else.
    ...matches
      .filter((before) => stored.has(idKey(before)) === (write.update !== undefined))
      .map((before) => changeOf(before, stored.get(idKey(before)))),
    ...[...stored].flatMap(([key, after]) => (known.has(key) ? [] : [{ after }])),
  ];
  if (atomic) await recording.intend(changes, { session, atomic });
  const refusal = writeErrors?.[0] && new StatementError(writeErrors[0]);
  return { changes: refusal ? changes.filter(alters) : changes, refusal };
}

class BulkJob {
  readonly #done: Set<string> = new Set();

  constructor(
    private readonly site: Site,
    private readonly recording: Recording,
    private readonly write: BulkWrite,
  ) {}

  async run(): Promise<void> {
    const { recording, write } = this;
    for await (const { changes } of recording.changes.batches()) this.#note(changes);
    for await (const planned of plannedBatches(recording)) await this.#batch(planned);
    if (write.upsert && this.#done.size === 0) await this.#commit(write);
    await recording.plan.remove();
  }

  async #batch(planned: readonly BsonNode[]): Promise<void> {
    const left = planned.filter((document) => !this.#done.has(idKey(document)));
    if (left.length === 0) return;
    try {
      await this.#commit(narrowed(this.write, left));
    } catch (error) {
      // Others keep writing to some of these documents, and a smaller batch is less likely to meet them.
      if (!isTransientInTransaction(error) || this.site.inTransaction || left.length === 1) throw error;
      await this.#batch(left.slice(0, left.length >> 1));
      await this.#batch(left);
    }
  }

  async #commit(write: BulkWrite): Promise<void> {
    const { site, recording } = this;
    if (recording.signal.aborted) throw cancelled();
    const room = site.inTransaction ? limits.transactionBytes : limits.journalBytes;
    if (recording.entry.bytes > room)
      throw new SextantError(
        'JournalFull',
        `The changes have grown past the ${formatBytes(room)} that can be kept of them.`,
      );
    const { changes, refusal } = await site.atomically((inner) => writeBatch(inner, recording, write));
    await recording.confirm(changes);
    this.#note(changes);
    if (refusal) throw refusal;
  }

  #note(changes: readonly Change[]): void {
    for (const change of changes) this.#done.add(idKey(documentIn(change)));
  }
}

/** Does what the recording's plan lists and its changes do not. */
export function runPlanned(site: Site, recording: Recording, write: BulkWrite): Promise<void> {
  return new BulkJob(site, recording, write).run();
}

/** One command, for a write that cannot be undone. */
export async function runPlain(site: Site, recording: Recording, write: BulkWrite): Promise<void> {
  await recording.update({});
  const command = { ...commandOf(write), deadlineMs: limits.maxDeadlineMs, signal: recording.signal };
  const { n, nModified = 0, upserted = [], writeErrors } = await site.send(command);
  if (writeErrors?.[0]) throw new StatementError(writeErrors[0]);
  const matched = n - upserted.length;
  recording.report({
    counts: { ...noCounts, matched, modified: nModified, inserted: upserted.length, deleted: write.update ? 0 : n },
  });
}
