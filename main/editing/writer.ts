import type { Target } from '../../shared/contract/common';
import type { HistoryEntry } from '../../shared/contract/history';
import { SextantError } from '../../shared/errors';
import { checkWritable } from '../../shared/policy/policy';
import type { Connections } from '../connections/connections';
import type { Journal } from '../history/journal';
import type { Heading, Recording } from '../history/recording';
import { outsideTransaction } from '../operations/driver';
import type { Transactions } from '../transactions/transactions';
import { Site } from './site';

export interface WriteRequest {
  target: Target;
  consent?: boolean;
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

  async open({ target, consent }: WriteRequest): Promise<Site> {
    const driver = this.connections.driver(target.connectionId);
    checkWritable(driver.policy(), consent);
    return Site.open(driver, target, consent);
  }

  /** What another server holds says nothing about a write, and must not be changed to undo one. */
  checkHosts({ target, hosts }: HistoryEntry): void {
    if (hosts !== this.connections.hostsOf(target.connectionId))
      throw new SextantError(
        'OtherServer',
        `This write went to ${hosts}, and the connection has since been changed to other hosts.`,
      );
  }

  /** For undoing or finishing an earlier write, which is never part of a transaction. */
  async reopen(recording: Recording, consent: boolean | undefined): Promise<Site> {
    const { target } = recording.entry;
    this.checkHosts(recording.entry);
    const site = await this.open({ target, consent });
    outsideTransaction(site.driver, 'Undoing or finishing a write');
    if (recording.busy) throw new SextantError('Busy', 'This write is still running, or being undone.');
    return site;
  }

  /** A write is not tied to the page that asked for it: cutting one short would only make its outcome unknown. */
  async write<T>(
    request: WriteRequest,
    heading: Omit<Heading, 'target' | 'hosts' | 'inTransaction'>,
    work: (site: Site, recording: Recording) => Promise<T>,
  ): Promise<{ result: T; entry: HistoryEntry }> {
    const { target } = request;
    const transaction = this.transactions.of(target.connectionId);
    const site = await this.open(request);
    const kept = site.driver.policy().journal;
    const undoable = heading.undoable !== false && (kept || transaction !== undefined);
    const recording = this.journal.begin(
      {
        ...heading,
        target,
        hosts: this.connections.hostsOf(target.connectionId),
        undoable,
        inTransaction: transaction !== undefined,
      },
      kept,
    );
    const result = await recording.during(site.warnings, () =>
      transaction ? transaction.write(site, recording, work) : work(site, recording),
    );
    return { result, entry: recording.entry };
  }
}
