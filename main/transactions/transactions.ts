import type { TransactionInfo } from '../../shared/contract/transactions';
import { SextantError } from '../../shared/errors';
import { flatten, type Access } from '../../shared/policy/access';
import { layersFor, NO_TRANSACTIONS } from '../../shared/policy/policy';
import type { Connections } from '../connections/connections';
import { deploymentOf } from '../editing/facts';
import type { Driver } from '../operations/driver';
import { operate, UNCANCELLED } from '../operations/operation';
import { Signal } from '../signal';
import { Transaction } from './transaction';

const DEFAULT_LIFETIME_SECONDS = 60;

/** The server's limit, or nothing if the account may not read it. Refuses a server that has no transactions. */
function lifetimeSeconds(driver: Driver): Promise<number | undefined> {
  return operate(driver, { signal: UNCANCELLED, fromPrimary: true }, async (scope) => {
    if ((await deploymentOf(scope)).kind === 'standalone')
      throw new SextantError('NoTransactions', NO_TRANSACTIONS.message, NO_TRANSACTIONS);
    const reply = await scope
      .db('admin')
      .command({ getParameter: 1, transactionLifetimeLimitSeconds: 1 }, scope.options)
      .catch(() => undefined);
    return reply?.transactionLifetimeLimitSeconds as number | undefined;
  });
}

/** The open transaction of each connection. It outlives the page, and ends with its connection. */
export class Transactions {
  readonly changed: Signal = new Signal();
  readonly #open: Map<string, Transaction> = new Map();

  constructor(private readonly connections: Connections) {}

  list(): TransactionInfo[] {
    return Array.from(this.#open.values(), ({ info }) => info);
  }

  of(connectionId: string): Transaction | undefined {
    return this.#open.get(connectionId);
  }

  get(connectionId: string): Transaction {
    const transaction = this.of(connectionId);
    if (!transaction) throw new SextantError('TransactionEnded', 'No transaction is open.');
    return transaction;
  }

  async begin(connectionId: string, access: Access): Promise<void> {
    const driver = this.connections.driver(connectionId);
    const seconds = await lifetimeSeconds(driver);
    if (this.of(connectionId))
      throw new SextantError('TransactionOpen', 'A transaction is already open on this connection.');
    const uri = this.connections.list().find(({ id }) => id === connectionId)?.uri ?? '';
    const lifetime = {
      lifetimeMs: (seconds ?? DEFAULT_LIFETIME_SECONDS) * 1000,
      lifetimeAssumed: seconds === undefined,
    };
    const transaction: Transaction = new Transaction(
      driver,
      flatten(layersFor({ uri, policy: driver.policy() }, {}, access)),
      { connectionId, phase: 'open', access, restarts: 0, ...lifetime },
      () => {
        if (transaction.ended && this.of(connectionId) === transaction) {
          this.#open.delete(connectionId);
          driver.transaction = undefined;
        }
        this.changed.emit();
      },
    );
    this.#open.set(connectionId, transaction);
    driver.transaction = transaction;
    this.changed.emit();
  }
}
