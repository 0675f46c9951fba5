// The lock lets one runner at a time into a database. Its lease runs on the server's clock, so the runners' clocks need
// not agree.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { MongoServerError } from 'mongodb';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { DUPLICATE_KEY } from '../core/errors/refusals';
import type { Job } from '../core/jobs/job';
import { operate } from '../core/operations/operation';
import { readClock } from './clock';
import { writeDurably, type MigrationContext, type MigrationGroup } from './ledger';

export const LOCKS = 'sextant_migrations_lock';

interface Lock {
  _id: string;
  owner?: string;
  holder?: string;
  expiresAt: Date;
}

export interface Lease {
  /** This signal aborts if the lease runs out, which ends the command under way. */
  lost: AbortSignal;
  /** Throws unless this runner still holds the lock. */
  renew(): Promise<void>;
}

const _id = 'lock';
const POLL_MS = 200;

export function leaseLost(): SextantError {
  return new SextantError('LeaseLost', 'The lease on the migration lock ran out, so another runner may have it now.');
}

export async function describeLockHolder(
  { driver, target }: MigrationGroup,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { running } = await readClock(driver);
  const lock = await operate(driver, { signal, fromPrimary: true }, ({ db, options }) =>
    db(target.database)
      .collection<Lock>(LOCKS)
      .findOne({ _id, ...running }, options),
  );
  return lock?.holder;
}

export async function withLock(
  job: Job,
  context: MigrationContext,
  work: (lease: Lease) => Promise<void>,
  leaseMs: number = limits.leaseMs,
): Promise<void> {
  const owner = randomUUID();
  const lost = new AbortController();
  let expiry: NodeJS.Timeout | undefined;
  const claim = async ({ orExpired }: { orExpired: boolean }): Promise<boolean> => {
    const asked = performance.now();
    const clock = await readClock(context.driver);
    const filter = orExpired ? { $or: [{ owner }, clock.expired] } : { owner };
    const update = clock.lease({ owner, holder: `${hostname()}, process ${process.pid}` }, leaseMs);
    const { matchedCount } = await writeDurably<Lock, { matchedCount: number }>(context, LOCKS, (locks, options) =>
      locks.updateOne({ _id, ...filter }, update, options),
    );
    if (matchedCount === 0) return false;
    clearTimeout(expiry);
    expiry = setTimeout(() => lost.abort(), leaseMs - (performance.now() - asked)).unref();
    return true;
  };
  const renew = async (): Promise<void> => {
    if (!(await claim({ orExpired: false }))) lost.abort();
    if (lost.signal.aborted) throw leaseLost();
  };

  await writeDurably<Lock, unknown>(context, LOCKS, (locks, options) =>
    locks.updateOne({ _id }, { $setOnInsert: { expiresAt: new Date(0) } }, { ...options, upsert: true }),
  ).catch((error: unknown) => {
    if (!(error instanceof MongoServerError && error.code === DUPLICATE_KEY)) throw error;
  });
  const giveUpAt = Date.now() + limits.lockWaitMs;
  while (!(await claim({ orExpired: true }))) {
    const holder = (await describeLockHolder(context, job.signal)) ?? 'another runner';
    if (Date.now() > giveUpAt) throw new SextantError('Locked', `The migration lock is still held by ${holder}.`);
    job.update({ step: `Waiting for the lock, which is held by ${holder}` });
    await delay(POLL_MS);
  }
  const renewals = setInterval(() => void renew().catch(() => undefined), leaseMs / 4);
  try {
    await work({ lost: lost.signal, renew });
  } finally {
    clearInterval(renewals);
    clearTimeout(expiry);
    // If this fails, the lease runs out by itself.
    await writeDurably<Lock, unknown>(context, LOCKS, (locks, options) =>
      locks.replaceOne({ _id, owner }, { expiresAt: new Date(0) }, options),
    ).catch(() => undefined);
  }
}
