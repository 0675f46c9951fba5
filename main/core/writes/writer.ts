import type { HistoryEntry } from '../../../shared/contract/write-history';
import { isSameCollection, type CollectionIdentity } from '../../../shared/editing/identity';
import { SextantError } from '../../../shared/errors';
import { checkWritable } from '../../../shared/policy/policy';
import { namespaceOf, type Target } from '../../../shared/query/target';
import type { Connections } from '../connections/connections';
import type { Journal } from '../journal/journal';
import type { Heading, Recording } from '../journal/journal-entry';
import type { Transactions } from '../transactions/transactions';
import { locateCollection, noteNewCollection } from '../write-context/locate-collection';
import { Site } from '../write-context/write-context';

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
  async look<T>(target: Target, work: (site: Site) => Promise<T>): Promise<T> {
    const site = await Site.open(this.connections.driver(target.connectionId), target);
    const transaction = this.transactions.of(target.connectionId);
    return transaction?.joinable && site.facts.transactional
      ? transaction.turn((session) => work(site.within(session)))
      : work(site);
  }

  async open({ target, consent, identity }: WriteRequest): Promise<Site> {
    const driver = this.connections.driver(target.connectionId);
    checkWritable(driver.policy(), consent);
    const site = await Site.open(driver, target, consent);
    if (identity && !isSameCollection(identity, site.facts.identity))
      throw new SextantError(
        'CollectionChanged',
        `${namespaceOf(target)} has been renamed, dropped or sharded since you looked, so nothing was written.`,
        { hint: 'Look at it again first.' },
      );
    return site;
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
  async locate(recording: Recording, consent?: boolean): Promise<Site> {
    const { entry } = recording;
    this.#checkHosts(entry);
    const driver = this.connections.driver(entry.target.connectionId);
    const target = await locateCollection(driver, entry);
    if (target.collection !== entry.target.collection) recording.report({ target });
    return Site.open(driver, target, consent);
  }

  /** For undoing or finishing an earlier write, which is never part of a transaction. */
  async reopen(recording: Recording, consent: boolean | undefined): Promise<Site> {
    this.connections.writable(recording.entry.target.connectionId, consent, 'Undoing or finishing a write');
    const site = await this.locate(recording, consent);
    if (recording.busy) throw new SextantError('Busy', 'This write is still running, or being undone.');
    return site;
  }

  /** A write is not tied to the page that asked for it: cutting one short would only make its outcome unknown. */
  async write<T>(
    request: WriteRequest,
    describe: (identity: CollectionIdentity) => Omit<Heading, 'target' | 'identity' | 'hosts' | 'inTransaction'>,
    work: (site: Site, recording: Recording) => Promise<T>,
  ): Promise<{ result: T; entry: HistoryEntry }> {
    const { target } = request;
    const transaction = this.transactions.of(target.connectionId);
    const site = await this.open(request);
    const heading = describe(site.facts.identity);
    const kept = site.driver.policy().journal;
    const undoable = heading.undoable !== false && (kept || transaction !== undefined);
    const recording = this.journal.begin(
      {
        ...heading,
        target,
        identity: site.facts.identity,
        hosts: this.connections.hostsOf(target.connectionId),
        undoable,
        inTransaction: transaction !== undefined,
      },
      kept,
    );
    const result = await recording.during(site.warnings, async () => {
      if (transaction) return transaction.write(site, recording, work);
      const outcome = await work(site, recording);
      await noteNewCollection(site, recording);
      return outcome;
    });
    return { result, entry: recording.entry };
  }
}
