import { documentOf, fieldOf, textOf } from '../../shared/bson/value';
import type { MigrationStatus } from '../../shared/contract/migrations';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import {
  fingerprint,
  labelOf,
  mergeStatus,
  planRun,
  type Direction,
  type MigrationFiles,
  type MigrationRecord,
} from '../../shared/migrations/status';
import { parseDocument } from '../../shared/syntax/parse';
import { clip } from '../../shared/syntax/preview';
import type { Job } from '../jobs/job';
import { writeCommand } from '../operations/command';
import { describeError } from '../operations/describe-error';
import { driverCommand } from '../operations/driver-values';
import { operate } from '../operations/operation';
import { readMigrations } from './folder';
import { readRecords, removeRecord, saveRecord, type MigrationSite } from './ledger';
import { leaseLost, lockHolder, withLock, type Lease } from './lock';

const ON_ADMIN = /^(renameCollection|enableSharding|(re)?shardCollection|refineCollectionShardKey)$/;
/** Others refuse a write concern. */
const TAKES_CONCERN =
  /^(insert|update|delete|findAndModify|create|createIndexes|collMod|drop|dropIndexes|dropDatabase|renameCollection)$/;

export async function migrationStatus(site: MigrationSite, dir: string, signal: AbortSignal): Promise<MigrationStatus> {
  const folder = await readMigrations(dir);
  return { migrations: mergeStatus(folder, await readRecords(site, signal)), lockedBy: await lockHolder(site, signal) };
}

async function runCommand({ driver, target, consent }: MigrationSite, text: string, lease: Lease): Promise<void> {
  const given = parseDocument(text);
  const name = given.fields[0]?.[0] ?? '';
  const database = textOf(fieldOf(given, '$db')) ?? (ON_ADMIN.test(name) ? 'admin' : target.database);
  const command = driverCommand(documentOf(given.fields.filter(([field]) => field !== '$db')));
  await operate(driver, { signal: lease.lost, writes: { consent }, deadlineMs: limits.indexBuildMs }, (scope) =>
    writeCommand(
      TAKES_CONCERN.test(name) ? scope : { ...scope, options: { ...scope.options, writeConcern: undefined } },
      database,
      command,
    ),
  );
}

async function runOne(
  job: Job,
  site: MigrationSite,
  files: MigrationFiles,
  begun: MigrationRecord,
  lease: Lease,
): Promise<void> {
  const { direction, version } = begun;
  const commands = files[direction] ?? [];
  for (const [completed, text] of commands.entries()) {
    await lease.renew();
    await saveRecord(site, { ...begun, completed });
    job.update({ step: `${labelOf(files)}, command ${completed + 1} of ${commands.length}` });
    try {
      await runCommand(site, text, lease);
    } catch (cause) {
      const { message, ...details } = describeError(lease.lost.aborted ? leaseLost() : cause);
      await saveRecord(site, { ...begun, completed, error: clip(message, limits.summaryChars) }).catch(() => undefined);
      const shown = clip(text.replace(/\s+/g, ' '), 120);
      throw new SextantError(
        'MigrationFailed',
        `${labelOf(files)}.${direction}.json stopped at command ${completed + 1} of ${commands.length}, ${shown}\n${message}`,
        {
          ...details,
          hint: `Version ${version} is now dirty. Finish or undo it by hand, then mark it as applied or as pending.`,
        },
      );
    }
  }
  await (direction === 'up'
    ? saveRecord(site, { ...begun, dirty: false, completed: commands.length, appliedAt: Date.now() })
    : removeRecord(site, version));
  job.note(`${direction === 'up' ? 'Applied' : 'Rolled back'} ${labelOf(files)}.`);
  job.count({ migrations: 1 });
}

export interface RunRequest {
  dir: string;
  direction: Direction;
  /** The fingerprint of what the person was shown. */
  previewed?: string;
  leaseMs?: number;
}

/** A stop takes effect between versions, so that it leaves none dirty. */
export async function runMigrations(
  job: Job,
  site: MigrationSite,
  { dir, direction, previewed, leaseMs }: RunRequest,
): Promise<void> {
  const folder = await readMigrations(dir);
  if (folder.length === 0) throw new SextantError('InvalidMigration', `${dir} has no file named VERSION_name.up.json.`);
  const lastBatch = (records: readonly MigrationRecord[]): number => Math.max(0, ...records.map(({ batch }) => batch));
  const seen = lastBatch(await readRecords(site, job.signal));
  await withLock(
    job,
    site,
    async (lease) => {
      const records = await readRecords(site, job.signal);
      const plan = planRun(mergeStatus(folder, records), direction);
      // Two runners that roll back at once mean the same batch, and not one each.
      if (
        (direction === 'down' && lastBatch(records) !== seen) ||
        (previewed !== undefined && previewed !== fingerprint(plan, direction))
      )
        throw new SextantError('PreviewOutdated', 'The files or the applied versions have changed meanwhile.', {
          hint: 'Nothing was run. Look at the status again.',
        });
      job.count({ migrations: 0 });
      if (plan.length === 0) job.note(direction === 'up' ? 'Nothing is pending.' : 'Nothing has been applied.');
      const batch = lastBatch(records) + (direction === 'up' ? 1 : 0);
      for (const [index, files] of plan.entries()) {
        job.checkpoint();
        job.update({ progress: index / plan.length });
        const { version, name, checksum } = files;
        const appliedAt = records.find((record) => record.version === version)?.appliedAt ?? Date.now();
        await runOne(
          job,
          site,
          files,
          { version, name, batch, checksum, dirty: true, direction, completed: 0, appliedAt },
          lease,
        );
      }
    },
    leaseMs,
  );
}

/** Changes only the record: no command is run. */
export async function markVersion(
  job: Job,
  site: MigrationSite,
  dir: string,
  version: string,
  as: 'applied' | 'pending',
): Promise<void> {
  const folder = await readMigrations(dir);
  await withLock(job, site, async () => {
    const records = await readRecords(site, job.signal);
    const { files, record } = mergeStatus(folder, records).find((migration) => migration.version === version) ?? {};
    const known = files ?? record;
    if (!known) throw new SextantError('InvalidMigration', `There is no version ${version}.`);
    const { batch, appliedAt } = record ?? {
      batch: Math.max(0, ...records.map((other) => other.batch)) + 1,
      appliedAt: Date.now(),
    };
    const { name, checksum } = known;
    if (as === 'pending') await removeRecord(site, version);
    else
      await saveRecord(site, {
        version,
        name,
        checksum,
        batch,
        appliedAt,
        dirty: false,
        direction: 'up',
        completed: files?.up.length ?? 0,
      });
    job.note(`${labelOf(known)} is marked as ${as}.`);
  });
}
