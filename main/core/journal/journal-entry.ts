import type { ClientSession } from 'mongodb';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { addCounts, alteredIn, noWriteCounts, type Change } from '../../../shared/editing/change';
import { outcomeUnknown } from '../../../shared/errors';
import { describeError } from '../errors/describe-error';
import { isOutcomeUnknown } from '../operations/retry';
import { ChangeLog, type BatchHeader } from './change-log';
import type { Frames } from './frames';

export type EntryHeader = Pick<HistoryEntry, 'target' | 'hosts' | 'kind' | 'summary' | 'inTransaction'> &
  Partial<Pick<HistoryEntry, 'id' | 'identity' | 'undoable'>>;
export const fileKinds = ['changes', 'plan', 'skipped'] as const;
export type FileKind = (typeof fileKinds)[number];

export interface EntryStore {
  /** Resolves when the entry is stored. */
  store(): Promise<void>;
  discard(): Promise<void>;
  frames(kind: FileKind): Frames;
}

/** An entry records one write in the journal. Each batch is on disk before the server is asked to make it. */
export class JournalEntry {
  readonly changes: ChangeLog;
  readonly skipped: ChangeLog;
  /**
   * The plan holds a bulk write's statement and the ids that it has to change. It is removed when they are all done.
   */
  readonly plan: Frames;
  #busy: boolean = false;
  /** This batch has been noted as intended, and not yet as written. */
  #unconfirmed: { number: number; changes: readonly Change[] } | undefined;

  constructor(
    public entry: HistoryEntry,
    private readonly entryStore: EntryStore,
  ) {
    this.changes = new ChangeLog(entryStore.frames('changes'));
    this.skipped = new ChangeLog(entryStore.frames('skipped'));
    this.plan = entryStore.frames('plan');
  }

  /** A job is working on the entry, so it must not be removed or given to another job. */
  get busy(): boolean {
    return this.#busy;
  }

  update(changes: Partial<HistoryEntry>): Promise<void> {
    this.entry = { ...this.entry, ...changes };
    return this.entryStore.store();
  }

  /**
   * Updates the entry without waiting for the disk. A crash may lose the update, which recovery works out again from
   * the change log.
   */
  updateInBackground(changes: Partial<HistoryEntry>): void {
    this.update(changes).catch(() => undefined);
  }

  /** Stores a batch that is about to be sent. Calling this again before `noteWritten` replaces the batch. */
  async noteIntended(
    changes: readonly Change[],
    { session, ...header }: Omit<BatchHeader, 'session'> & { session?: ClientSession } = {},
  ): Promise<void> {
    const number = this.#unconfirmed?.number ?? (await this.changes.frames.count());
    if (number === 0) await this.update({});
    if (this.entry.undoable)
      this.entry.bytes = await this.changes.put(number, { ...header, session: session?.id, changes: [...changes] });
    this.#unconfirmed = { number, changes };
  }

  /** Notes which changes of the intended batch were really made. */
  async noteWritten(changes: readonly Change[]): Promise<void> {
    const intended = this.#unconfirmed?.changes ?? [];
    if (changes.length !== intended.length || changes.some((change, index) => change !== intended[index]))
      await this.noteIntended(changes).catch((error: unknown) => {
        throw changes.length > 0 ? outcomeUnknown(error) : error;
      });
    this.#unconfirmed = undefined;
    this.updateInBackground({ counts: addCounts(this.entry.counts, changes) });
  }

  /** Forgets all batches, after their transaction was aborted. */
  async reset(): Promise<void> {
    this.#unconfirmed = undefined;
    await Promise.all([this.changes.frames.remove(), this.plan.remove()]);
    this.updateInBackground({ counts: noWriteCounts, bytes: 0 });
  }

  async whileBusy<T>(work: () => Promise<T>): Promise<T> {
    this.#busy = true;
    try {
      return await work();
    } finally {
      this.#busy = false;
    }
  }

  /** Runs the write, and leaves the entry saying how it ended. A write that changed nothing leaves no entry. */
  async recordOutcome<T>(warnings: ReadonlySet<string>, work: () => Promise<T>): Promise<T> {
    this.updateInBackground({ state: 'running', problem: undefined });
    try {
      const result = await work();
      await this.#end(this.entry.inTransaction ? 'pending' : 'done', [...warnings][0]);
      return result;
    } catch (error) {
      const cutOff = isOutcomeUnknown(error) && !this.entry.inTransaction;
      if (this.entry.inTransaction) await this.reset();
      else if (!cutOff && this.#unconfirmed) await this.noteWritten([]).catch(() => undefined);
      this.#unconfirmed = undefined;
      const stateIfCutOff = this.entry.undoable ? 'interrupted' : 'unknown';
      await this.#end(cutOff ? stateIfCutOff : 'stopped', describeError(error).message);
      throw error;
    }
  }

  discard(): Promise<void> {
    return this.entryStore.discard();
  }

  async #end(state: HistoryEntry['state'], problem: string | undefined): Promise<void> {
    const { counts, undoable, kind } = this.entry;
    const certain = state !== 'interrupted' && state !== 'unknown';
    // A plain bulk write that fails part way does not say how far it got, and a pipeline never does.
    const uncounted = kind === 'pipeline' || (state === 'stopped' && !undoable && kind.startsWith('bulk'));
    this.entry = { ...this.entry, state: uncounted && state === 'stopped' ? 'unknown' : state, problem };
    // The write has happened, so a failure to note that must not be reported as its failure.
    await (certain && !uncounted && alteredIn(counts) === 0 ? this.discard() : this.update({})).catch(() => undefined);
  }
}
