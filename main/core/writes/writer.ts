import type { HistoryEntry } from '../../../shared/contract/write-history';
import { isSameCollection, type CollectionIdentity } from '../../../shared/editing/identity';
import { SextantError } from '../../../shared/errors';
import { checkWritable } from '../../../shared/policy/policy';
import { namespaceOf, type Target } from '../../../shared/query/target';
import type { Connections } from '../connections/connections';
import type { Journal } from '../journal/journal';
import type { EntryHeader, JournalEntry } from '../journal/journal-entry';
import type { Transactions } from '../transactions/transactions';
import { locateCollection, noteNewCollection } from '../write-context/locate-collection';
import { WriteContext } from '../write-context/write-context';

export interface WriteRequest {
  target: Target;
  consent?: boolean;
  /** The collection as the person saw it in the review or the preview. */
  identity?: CollectionIdentity;
}

/** What every write to documents passes: the guard, the journal and the open transaction. */
export class Writer {
  constructor(
    readonly connections: Connections,
    readonly journal: Journal,
    readonly transactions: Transactions,
  ) {}

  /** Runs reads that must see what a write would: the primary, and the transaction's own changes. */
  async look<T>(target: Target, work: (context: WriteContext) => Promise<T>): Promise<T> {
    const context = await WriteContext.open(this.connections.driver(target.connectionId), target);
    const transaction = this.transactions.of(target.connectionId);
    return transaction?.joinable && context.facts.transactional
      ? transaction.turn((session) => work(context.within(session)))
      : work(context);
  }

  async open({ target, consent, identity }: WriteRequest): Promise<WriteContext> {
    const driver = this.connections.driver(target.connectionId);
    checkWritable(driver.policy(), consent);
    const context = await WriteContext.open(driver, target, consent);
    if (identity && !isSameCollection(identity, context.facts.identity))
      throw new SextantError(
        'CollectionChanged',
        `${namespaceOf(target)} has been renamed, dropped or sharded since you looked, so nothing was written.`,
        { hint: 'Look at it again first.' },
      );
    return context;
  }

  /** What another server holds says nothing about a write, and must not be changed to undo one. */
  #checkHosts({ target, hosts }: HistoryEntry): void {
    if (hosts !== this.connections.hostsOf(target.connectionId))
      throw new SextantError(
        'OtherServer',
        `This write went to ${hosts}, and the connection has since been changed to other hosts.`,
      );
  }

  /** Finds the collection of an earlier write, and notes its new name if it has one. */
  async locate(journalEntry: JournalEntry, consent?: boolean): Promise<WriteContext> {
    const { entry } = journalEntry;
    this.#checkHosts(entry);
    const driver = this.connections.driver(entry.target.connectionId);
    const target = await locateCollection(driver, entry);
    if (target.collection !== entry.target.collection) journalEntry.report({ target });
    return WriteContext.open(driver, target, consent);
  }

  /** For undoing or finishing an earlier write, which is never part of a transaction. */
  async reopen(journalEntry: JournalEntry, consent: boolean | undefined): Promise<WriteContext> {
    this.connections.writable(journalEntry.entry.target.connectionId, consent, 'Undoing or finishing a write');
    const context = await this.locate(journalEntry, consent);
    if (journalEntry.busy) throw new SextantError('Busy', 'This write is still running, or being undone.');
    return context;
  }

  /** A write is not tied to the page that asked for it: cutting one short would only make its outcome unknown. */
  async write<T>(
    request: WriteRequest,
    describe: (identity: CollectionIdentity) => Omit<EntryHeader, 'target' | 'identity' | 'hosts' | 'inTransaction'>,
    work: (context: WriteContext, journalEntry: JournalEntry) => Promise<T>,
  ): Promise<{ result: T; entry: HistoryEntry }> {
    const { target } = request;
    const transaction = this.transactions.of(target.connectionId);
    const context = await this.open(request);
    const heading = describe(context.facts.identity);
    const kept = context.driver.policy().journal;
    const undoable = heading.undoable !== false && (kept || transaction !== undefined);
    const journalEntry = this.journal.begin(
      {
        ...heading,
        target,
        identity: context.facts.identity,
        hosts: this.connections.hostsOf(target.connectionId),
        undoable,
        inTransaction: transaction !== undefined,
      },
      kept,
    );
    const result = await journalEntry.during(context.warnings, async () => {
      if (transaction) return transaction.write(context, journalEntry, work);
      const outcome = await work(context, journalEntry);
      await noteNewCollection(context, journalEntry);
      return outcome;
    });
    return { result, entry: journalEntry.entry };
  }
}
