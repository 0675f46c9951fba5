// This file writes the lock's filters and updates in terms of the server's clock.
import type { Document } from 'mongodb';
import type { Driver } from '../core/client/driver';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { operate, UNCANCELLED } from '../core/operations/operation';

export interface LeaseClock {
  /** Matches a lock whose lease has run out. */
  expired: Document;
  /** Matches a lock whose lease has not run out. */
  running: Document;
  /** Returns the update that sets these fields and starts a lease. */
  lease: (fields: Record<string, string>, leaseMs: number) => Document | Document[];
}

const clockInExpressions: LeaseClock = {
  expired: { $expr: { $lte: ['$expiresAt', '$$NOW'] } },
  running: { $expr: { $gt: ['$expiresAt', '$$NOW'] } },
  lease: (fields, leaseMs) => {
    const literals = Object.entries(fields).map(([name, value]) => [name, { $literal: value }] as const);
    return [{ $set: { ...Object.fromEntries(literals), expiresAt: { $add: ['$$NOW', leaseMs] } } }];
  },
};

/** A server that evaluates no expressions is asked for its time first, so the result serves for one command. */
export async function readClock(driver: Driver): Promise<LeaseClock> {
  if (!(await capabilitiesOf(driver)).lacking.expressionGuards) return clockInExpressions;
  const { localTime } = await operate(driver, { signal: UNCANCELLED, fromPrimary: true }, ({ db, options }) =>
    db('admin').command({ isMaster: 1 }, options),
  );
  const now = localTime instanceof Date ? localTime : new Date();
  return {
    expired: { expiresAt: { $lte: now } },
    running: { expiresAt: { $gt: now } },
    lease: (fields, leaseMs) => ({ $set: { ...fields, expiresAt: new Date(now.getTime() + leaseMs) } }),
  };
}
