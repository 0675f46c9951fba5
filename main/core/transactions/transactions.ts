import { isCompatibleServer } from '../../../shared/capabilities/capabilities';
import type { TransactionInfo } from '../../../shared/contract/transactions';
import { SextantError } from '../../../shared/errors';
import { effectiveAccess, type Access } from '../../../shared/policy/access';
import { layersFor, NO_TRANSACTIONS } from '../../../shared/policy/policy';
import { Signal } from '../async/signal';
import type { Driver } from '../client/driver';
import type { Connections } from '../connections/connections';
import { isNotAllowed } from '../errors/refusals';
import { capabilitiesOf, learnFromRefusal } from '../metadata/capabilities';
import { operate, UNCANCELLED } from '../operations/operation';
import { abortTransaction, startTransaction } from '../write-context/commit';
import { Transaction } from './transaction';

const DEFAULT_LIFETIME_SECONDS = 60;

/** A compatible server may claim to be a replica set and still have no transactions, so one is tried. */
async function tryTransaction(driver: Driver): Promise<void> {
  const session = driver.client.startSession();
  startTransaction(driver, session, {});
  try {
    await operate(driver, { signal: UNCANCELLED, session }, ({ db, options }) =>
      db(driver.client.options.dbName)
        .collection('sextant')
        .findOne({ _id: { $in: [] } }, options),
    );
  } catch (error) {
    if (!(await learnFromRefusal(driver, 'transactions', error)) && !isNotAllowed(error)) throw error;
  } finally {
    await abortTransaction(driver, session);
    await session.endSession();
  }
}

async function checkHasTransactions(driver: Driver): Promise<void> {
  const { server, lacking } = await capabilitiesOf(driver);
  if (server.topology === 'standalone')
    throw new SextantError('NoTransactions', NO_TRANSACTIONS.message, NO_TRANSACTIONS);
  if (isCompatibleServer(server) && !lacking.transactions) await tryTransaction(driver);
  if (lacking.transactions) throw new SextantError('NoTransactions', lacking.transactions);
}

/** Resolves with the server's limit, or with undefined if the account may not read it. */
async function lifetimeSeconds(driver: Driver): Promise<number | undefined> {
  if ((await capabilitiesOf(driver)).lacking.transactionLifetime) return undefined;
  return operate(driver, { signal: UNCANCELLED, fromPrimary: true }, async ({ db, options }) => {
    const reply = await db('admin')
      .command({ getParameter: 1, transactionLifetimeLimitSeconds: 1 }, options)
      .catch(() => undefined);
    return reply?.transactionLifetimeLimitSeconds as number | undefined;
  });
}

/** Holds the open transaction of each connection. A transaction outlives the page, and ends with its connection. */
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
    await checkHasTransactions(driver);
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
      effectiveAccess(layersFor({ uri, policy: driver.policy() }, {}, access)),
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
