// This file keeps the records of applied versions in the database that they were applied to.
import type { WritePermit } from '../core/operations/write-permit';
import type { Collection } from 'mongodb';
import { limits } from '../../shared/limits';
import type { MigrationRecord } from '../../shared/migrations/status';
import type { DatabaseTarget } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { operate, type DriverOptions } from '../core/operations/operation';
import { mayBeTemporary, retrying } from '../core/operations/retry';

export const LEDGER = 'sextant_migrations';

/** The migrations of one group, in one database. */
export interface MigrationGroup {
  driver: Driver;
  target: DatabaseTarget;
  group: string;
}

export interface MigrationContext extends MigrationGroup {
  permit: WritePermit;
}

interface StoredRecord extends Omit<MigrationRecord, 'appliedAt'> {
  _id: { group: string; version: string };
  group: string;
  appliedAt: Date;
}

/** Writes to the ledger or the lock. Each such write is safe to repeat, and must not be rolled back by a failover. */
export function writeDurably<Document extends object, T>(
  { target, permit }: MigrationContext,
  name: string,
  write: (collection: Collection<Document>, options: DriverOptions) => Promise<T>,
): Promise<T> {
  return retrying(limits.failoverMs, mayBeTemporary, () =>
    permit.run({}, ({ db, options }) =>
      write(db(target.database).collection<Document>(name), { ...options, writeConcern: { w: 'majority' } }),
    ),
  );
}

export async function readRecords(
  { driver, target, group }: MigrationGroup,
  signal: AbortSignal,
): Promise<MigrationRecord[]> {
  const stored = await operate(driver, { signal, fromPrimary: true }, ({ db, options }) =>
    db(target.database).collection<StoredRecord>(LEDGER).find({ group }, options).toArray(),
  );
  return stored.map(({ _id, group: _, appliedAt, error, ...record }) => ({
    ...record,
    error: error ?? undefined,
    appliedAt: Number(appliedAt),
  }));
}

export async function saveRecord(context: MigrationContext, { appliedAt, ...record }: MigrationRecord): Promise<void> {
  const { group } = context;
  await writeDurably<StoredRecord, unknown>(context, LEDGER, (ledger, options) =>
    ledger.replaceOne(
      { _id: { group, version: record.version } },
      { group, ...record, appliedAt: new Date(appliedAt) },
      { ...options, upsert: true, ignoreUndefined: true },
    ),
  );
}

export async function removeRecord(context: MigrationContext, version: string): Promise<void> {
  await writeDurably<StoredRecord, unknown>(context, LEDGER, (ledger, options) =>
    ledger.deleteOne({ _id: { group: context.group, version } }, options),
  );
}
