import { randomUUID } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { noWriteCounts } from '../../../shared/editing/change';
import { SextantError } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { Signal } from '../async/signal';
import type { StoredFile } from '../storage/stored-file';
import { FileFrames, MemoryFrames, removeFile } from './frames';
import { fileKinds, JournalEntry, type EntryHeader } from './journal-entry';

const DAY_MS = 86_400_000;

/** Returns what an entry of an earlier run has become. A transaction that was never committed has left nothing. */
function afterRestart(entry: HistoryEntry): HistoryEntry[] {
  if (entry.inTransaction && (entry.state === 'running' || entry.state === 'pending'))
    return entry.committing ? [{ ...entry, state: 'unknown' }] : [];
  const state = entry.state !== 'running' ? entry.state : entry.undoable ? 'interrupted' : 'unknown';
  return [
    { ...entry, state, undo: entry.undo?.state === 'running' ? { ...entry.undo, state: 'stopped' } : entry.undo },
  ];
}

/**
 * The journal is the history of writes. It keeps a list in `history.json`, and each write's documents in files of its
 * own.
 */
export class Journal {
  readonly changed: Signal = new Signal();
  /**
   * The oldest entry is first. An entry that is not `kept` is never stored, and lasts only while it runs or its
   * transaction is open.
   */
  readonly #items: Map<string, { journalEntry: JournalEntry; kept: boolean }> = new Map();

  private constructor(
    private readonly file: StoredFile<HistoryEntry[]>,
    private readonly dir: string,
  ) {}

  static async open(file: StoredFile<HistoryEntry[]>, dir: string): Promise<Journal> {
    const journal = new Journal(file, dir);
    for (const entry of file.value.flatMap(afterRestart)) journal.#add(entry, true);
    // With a list that could not be read, no file is known to be an orphan.
    const names = file.notice ? [] : await readdir(dir).catch(() => []);
    for (const name of names)
      if (!journal.#items.has(name.split('.')[0] ?? '')) await removeFile(join(dir, name)).catch(() => undefined);
    // A full disk must not keep Sextant from starting.
    await journal.#trim().catch(() => undefined);
    return journal;
  }

  list(): HistoryEntry[] {
    return Array.from(this.#items.values(), ({ journalEntry }) => journalEntry.entry).reverse();
  }

  get(id: string): JournalEntry {
    const journalEntry = this.#items.get(id)?.journalEntry;
    if (!journalEntry) throw new SextantError('UnknownWrite', 'This write is no longer in the history.');
    return journalEntry;
  }

  begin({ id = randomUUID(), undoable = true, ...header }: EntryHeader, kept: boolean): JournalEntry {
    if (this.#items.has(id)) throw new SextantError('InvalidRequest', 'This write has already been made.');
    return this.#add(
      { ...header, id, undoable, at: Date.now(), state: 'running', counts: noWriteCounts, bytes: 0 },
      kept,
    );
  }

  /** Removes the entries of a connection, except those that are running or wait for a transaction. */
  async clear(connectionId: string): Promise<void> {
    await this.#remove(this.#idleEntries().filter(({ entry }) => entry.target.connectionId === connectionId));
  }

  #add(entry: HistoryEntry, kept: boolean): JournalEntry {
    const journalEntry: JournalEntry = new JournalEntry(entry, {
      frames: (kind) => (kept ? new FileFrames(join(this.dir, `${entry.id}.${kind}`)) : new MemoryFrames()),
      discard: () => this.#remove([journalEntry]),
      store: async () => {
        const { state } = journalEntry.entry;
        if (state === 'running' || state === 'pending') return kept ? this.#store() : this.changed.emit();
        if (!kept) return this.#remove([journalEntry]);
        await Promise.all([this.#store(), this.#trim()]);
      },
    });
    this.#items.set(entry.id, { journalEntry, kept });
    return journalEntry;
  }

  #store(): Promise<void> {
    this.changed.emit();
    return this.file.set(
      [...this.#items.values()].flatMap(({ journalEntry, kept }) => (kept ? [journalEntry.entry] : [])),
    );
  }

  #idleEntries(): JournalEntry[] {
    return Array.from(this.#items.values(), ({ journalEntry }) => journalEntry).filter(
      ({ busy, entry }) => !busy && entry.state !== 'pending',
    );
  }

  /** Removes the oldest entries that are over the limits. The newest entry stays whatever its size. */
  #trim(): Promise<void> {
    const entries = this.list();
    let count = entries.length;
    let bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
    const expired = this.#idleEntries().filter(({ entry }) => {
      const over = count > limits.journalEntries || (bytes > limits.journalBytes && count > 1);
      if (!over && Date.now() - entry.at < limits.journalDays * DAY_MS) return false;
      count--;
      bytes -= entry.bytes;
      return true;
    });
    return this.#remove(expired);
  }

  async #remove(journalEntries: readonly JournalEntry[]): Promise<void> {
    if (journalEntries.length === 0) return;
    for (const { entry } of journalEntries) this.#items.delete(entry.id);
    const paths = journalEntries.flatMap(({ entry }) => fileKinds.map((kind) => join(this.dir, `${entry.id}.${kind}`)));
    await Promise.all([this.#store(), ...paths.map(removeFile)]);
  }
}
