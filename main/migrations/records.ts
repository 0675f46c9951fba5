// These jobs change only records, and run no command: they mark a version, or adopt or ignore another tool's ledger.
import { SextantError } from '../../shared/errors';
import { describeVersion, planAdoption, versionToAdopt, type Disagreement } from '../../shared/migrations/other-tools';
import { labelOf, lastBatch, type Migration } from '../../shared/migrations/status';
import type { Job } from '../core/jobs/job';
import { readMigrations } from './folder';
import { adoptedGolangLedgers, updateGolangLedgers, withGolangLock } from './golang-migrate';
import { removeRecord, saveRecord, type MigrationContext } from './ledger';
import { withLock } from './lock';
import { readOtherLedgers, saveDecision } from './other-ledgers';
import { readMigrationState, type MigrationState } from './status';

export interface ResolveRequest {
  dir: string;
  /** The version that the database is at, where golang-migrate's ledger leaves that open. */
  version?: string;
  /** The message that the user was shown. */
  previewed?: string;
}

/** `batch` is for a version that has no record yet. */
function recordAsApplied(
  context: MigrationContext,
  { version, name, files, record }: Migration,
  batch: number,
): Promise<void> {
  return saveRecord(context, {
    version,
    name,
    checksum: files?.checksum ?? record?.checksum ?? '',
    batch: record?.batch ?? batch,
    appliedAt: record?.appliedAt ?? Date.now(),
    dirty: false,
    direction: 'up',
    completed: files?.up.length ?? 0,
  });
}

export async function markVersion(
  job: Job,
  context: MigrationContext,
  dir: string,
  version: string,
  as: 'applied' | 'pending',
): Promise<void> {
  const { versions } = await readMigrations(dir);
  await withLock(job, context, async () =>
    withGolangLock(context, adoptedGolangLedgers(await readOtherLedgers(context, job.signal)), async () => {
      const { migrations, ledgers, disagreement } = await readMigrationState(context, versions, job.signal);
      const migration = migrations.find((one) => one.version === version);
      if (!migration) throw new SextantError('InvalidMigration', `There is no version ${version}.`);
      if (as === 'pending') await removeRecord(context, version);
      else await recordAsApplied(context, migration, lastBatch(migrations) + 1);
      // A ledger that disagrees holds a change that golang-migrate made, which must not be overwritten.
      if (!disagreement?.blocks) await updateGolangLedgers(context, adoptedGolangLedgers(ledgers));
      job.note(`${labelOf(migration)} is marked as ${as}.`);
    }),
  );
}

function disagreementToResolve(
  { disagreement }: MigrationState,
  previewed: string | undefined,
): Disagreement | undefined {
  if (previewed !== undefined && previewed !== disagreement?.message)
    throw new SextantError('PreviewOutdated', 'The other tool’s record has changed meanwhile.', {
      hint: 'Nothing was changed. Look at the status again.',
    });
  return disagreement;
}

const NOTHING_TO_RESOLVE = 'No other tool’s record disagrees with Sextant’s.';

/** Each adopted version is a batch of its own, so that one rollback does not take back the whole history. */
export async function adoptLedger(job: Job, context: MigrationContext, request: ResolveRequest): Promise<void> {
  const { versions } = await readMigrations(request.dir);
  await withLock(job, context, async () =>
    withGolangLock(context, await readOtherLedgers(context, job.signal), async () => {
      const state = await readMigrationState(context, versions, job.signal);
      const disagreement = disagreementToResolve(state, request.previewed);
      if (!disagreement) return job.note(NOTHING_TO_RESOLVE);
      const { ledger } = disagreement;
      const version = versionToAdopt(state.migrations, disagreement, request.version);
      const { applied, pending } = planAdoption(state.migrations, disagreement, version);
      const firstBatch = lastBatch(state.migrations) + 1;
      for (const [index, migration] of applied.entries()) await recordAsApplied(context, migration, firstBatch + index);
      for (const migration of pending) await removeRecord(context, migration.version);
      await saveDecision(context, ledger, 'adopted');
      if (ledger.tool === 'golang-migrate') await updateGolangLedgers(context, [ledger]);
      job.note(
        version === undefined
          ? `Adopted what ${ledger.tool} has applied.`
          : `Adopted ${describeVersion(version)}. From now on Sextant keeps ${ledger.collection} up to date too.`,
      );
      if (applied.length > 0) job.note(`Marked as applied: ${applied.map(labelOf).join(', ')}.`);
      if (pending.length > 0) job.note(`Marked as pending: ${pending.map(labelOf).join(', ')}.`);
    }),
  );
}

export async function ignoreLedger(job: Job, context: MigrationContext, request: ResolveRequest): Promise<void> {
  const { versions } = await readMigrations(request.dir);
  await withLock(job, context, async () => {
    const disagreement = disagreementToResolve(
      await readMigrationState(context, versions, job.signal),
      request.previewed,
    );
    if (!disagreement) return job.note(NOTHING_TO_RESOLVE);
    await saveDecision(context, disagreement.ledger, 'ignored');
    job.note(`The group ${context.group} now ignores ${disagreement.ledger.collection}.`);
  });
}
