// This file handles golang-migrate's record and lock. Sextant keeps both once it has adopted them, so that the tools
// can take turns.
import { hostname } from 'node:os';
import { Long, MongoServerError, type Collection, type Document } from 'mongodb';
import { SextantError } from '../../shared/errors';
import type { GolangLedger, OtherLedger } from '../../shared/migrations/other-tools';
import { compareVersions } from '../../shared/migrations/status';
import { DUPLICATE_KEY } from '../core/errors/refusals';
import { UNCANCELLED, type DriverOptions } from '../core/operations/operation';
import { writeDurably, readRecords, type MigrationContext } from './ledger';

export const GOLANG_LOCKS = 'migrate_advisory_lock';

const NIL_VERSION = '-1';
const OWN_LOCK = { locking_key: 0, sextant: true };

/** Returns undefined for a document that is not golang-migrate's. */
export function readGolangRecord(
  { version, dirty, sextantGroup }: Document,
  group: string,
): Pick<GolangLedger, 'version' | 'dirty' | 'ownWrite'> | undefined {
  if (typeof dirty !== 'boolean' || !(typeof version === 'bigint' || Number.isInteger(version))) return undefined;
  return { version: version < 0 ? undefined : String(version), dirty, ownWrite: sextantGroup === group };
}

export function adoptedGolangLedgers(ledgers: readonly OtherLedger[]): GolangLedger[] {
  return ledgers.filter((ledger) => ledger.tool === 'golang-migrate').filter(({ adopted }) => adopted);
}

/** Writes Sextant's latest version. golang-migrate passes over `sextantGroup`, and its next write removes it. */
export async function updateGolangLedgers(context: MigrationContext, ledgers: readonly GolangLedger[]): Promise<void> {
  if (ledgers.length === 0) return;
  const records = await readRecords(context, UNCANCELLED);
  const versions = records.map(({ version }) => version).sort(compareVersions);
  const record = {
    version: Long.fromString(versions.at(-1) ?? NIL_VERSION),
    dirty: records.some(({ dirty }) => dirty),
    sextantGroup: context.group,
  };
  for (const { collection } of ledgers)
    await writeDurably(context, collection, (ledger, options) =>
      ledger.replaceOne({}, record, { ...options, upsert: true }),
    );
}

function lockedByGolang(holder: Document | null): SextantError {
  const who = holder ? ` for ${String(holder.hostname)}, process ${String(holder.pid)}` : '';
  return new SextantError('Locked', `golang-migrate holds its lock${who}.`, {
    hint: `Nothing was run. Wait for it to finish. If it has died, delete the document in ${GOLANG_LOCKS}.`,
  });
}

/** golang-migrate's unique index refuses a second lock. The read covers a collection that has no such index. */
async function takeLock(locks: Collection, options: DriverOptions): Promise<void> {
  const holder = { pid: process.pid, hostname: hostname(), created_at: new Date() };
  const taken = await locks
    .updateOne(OWN_LOCK, { $set: holder }, { ...options, upsert: true })
    .catch((error: unknown) => {
      if (!(error instanceof MongoServerError && error.code === DUPLICATE_KEY)) throw error;
    });
  const other = await locks.findOne({ ...OWN_LOCK, sextant: { $exists: false } }, options);
  if (other || !taken) throw lockedByGolang(other);
}

/**
 * Keeps golang-migrate out while `work` runs. The caller holds Sextant's own lock, so a lock with Sextant's mark is
 * that of a runner that died, and is taken over.
 */
export async function withGolangLock(
  context: MigrationContext,
  ledgers: readonly OtherLedger[],
  work: () => Promise<void>,
): Promise<void> {
  if (!ledgers.some(({ tool }) => tool === 'golang-migrate')) return work();
  try {
    await writeDurably(context, GOLANG_LOCKS, takeLock);
    await work();
  } finally {
    await writeDurably(context, GOLANG_LOCKS, (locks, options) => locks.deleteMany(OWN_LOCK, options)).catch(
      () => undefined,
    );
  }
}
