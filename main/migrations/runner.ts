import { documentOf, fieldOf, textOf } from '../../shared/bson/value';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { refuseIfBlocked, type Disagreement, type GolangLedger } from '../../shared/migrations/other-tools';
import {
  planFingerprint,
  labelOf,
  lastBatch,
  mergeStatus,
  planRun,
  type Direction,
  type Migration,
  type MigrationFiles,
  type MigrationRecord,
} from '../../shared/migrations/status';
import { parseDocument } from '../../shared/syntax/parse';
import { clip } from '../../shared/syntax/preview';
import { describeError } from '../core/errors/describe-error';
import type { Job } from '../core/jobs/job';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { driverCommand } from '../core/operations/driver-values';
import { writeCommand } from '../core/operations/write-command';
import { refuseUnsupported } from './commands';
import { readMigrations } from './folder';
import { adoptedGolangLedgers, updateGolangLedgers, withGolangLock } from './golang-migrate';
import { readRecords, removeRecord, saveRecord, type MigrationContext } from './ledger';
import { leaseLost, withLock, type Lease } from './lock';
import { readOtherLedgers } from './other-ledgers';
import { readMigrationState } from './status';

const ON_ADMIN = /^(renameCollection|enableSharding|(re)?shardCollection|refineCollectionShardKey)$/;
/** Only these commands take a write concern. Others refuse one. */
const TAKES_CONCERN =
  /^(insert|update|delete|findAndModify|create|createIndexes|collMod|drop|dropIndexes|dropDatabase|renameCollection)$/;

/** The state that all the versions of one run share. */
interface Run {
  job: Job;
  context: MigrationContext;
  lease: Lease;
  /** The ledgers of golang-migrate that are kept up to date. */
  adopted: GolangLedger[];
}

async function runCommand({ target, permit }: MigrationContext, text: string, lease: Lease): Promise<void> {
  const given = parseDocument(text);
  const name = given.fields[0]?.[0] ?? '';
  const database = textOf(fieldOf(given, '$db')) ?? (ON_ADMIN.test(name) ? 'admin' : target.database);
  const command = driverCommand(documentOf(given.fields.filter(([field]) => field !== '$db')));
  await permit.run({ signal: lease.lost, deadlineMs: limits.indexBuildMs }, (scope) =>
    writeCommand(
      TAKES_CONCERN.test(name) ? scope : { ...scope, options: { ...scope.options, writeConcern: undefined } },
      database,
      command,
    ),
  );
}

async function runOne(
  { job, context, lease, adopted }: Run,
  files: MigrationFiles,
  begun: MigrationRecord,
): Promise<void> {
  const { direction, version } = begun;
  const commands = files[direction] ?? [];
  for (const [completed, text] of commands.entries()) {
    await lease.renew();
    await saveRecord(context, { ...begun, completed });
    if (completed === 0) await updateGolangLedgers(context, adopted);
    job.update({ step: `${labelOf(files)}, command ${completed + 1} of ${commands.length}` });
    try {
      await runCommand(context, text, lease);
    } catch (cause) {
      const { message, ...details } = describeError(lease.lost.aborted ? leaseLost() : cause);
      await saveRecord(context, { ...begun, completed, error: clip(message, limits.summaryChars) }).catch(
        () => undefined,
      );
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
    ? saveRecord(context, { ...begun, dirty: false, completed: commands.length, appliedAt: Date.now() })
    : removeRecord(context, version));
  await updateGolangLedgers(context, adopted);
  const remark = commands.length === 0 ? ', which has no commands' : '';
  job.note(`${direction === 'up' ? 'Applied' : 'Rolled back'} ${labelOf(files)}${remark}.`);
  job.count({ migrations: 1 });
}

export interface RunRequest {
  dir: string;
  direction: Direction;
  /** The fingerprint of the plan that the user was shown. */
  previewed?: string;
  leaseMs?: number;
  /** Returns the advice for a disagreement with another tool, where the usual hint would not do. */
  advise?: (disagreement: Disagreement) => string;
}

async function runPlan(run: Run, migrations: Migration[], plan: MigrationFiles[], direction: Direction): Promise<void> {
  const { job } = run;
  job.count({ migrations: 0 });
  if (plan.length === 0) job.note(direction === 'up' ? 'Nothing is pending.' : 'Nothing has been applied.');
  const batch = lastBatch(migrations) + (direction === 'up' ? 1 : 0);
  for (const [index, files] of plan.entries()) {
    job.checkpoint();
    job.update({ progress: index / plan.length });
    const { version, name, checksum } = files;
    const appliedAt = migrations.find((migration) => migration.version === version)?.record?.appliedAt ?? Date.now();
    await runOne(run, files, { version, name, batch, checksum, dirty: true, direction, completed: 0, appliedAt });
  }
}

/** A stop takes effect between versions, so that it leaves none dirty. */
export async function runMigrations(
  job: Job,
  context: MigrationContext,
  { dir, direction, previewed, leaseMs, advise }: RunRequest,
): Promise<void> {
  const { versions, otherFormats } = await readMigrations(dir);
  if (versions.length === 0)
    throw new SextantError('InvalidMigration', `${dir} has no file named VERSION_name.up.json.`, {
      hint: otherFormats,
    });
  if (otherFormats) job.note(otherFormats);
  const seen = lastBatch(mergeStatus(versions, await readRecords(context, job.signal)));
  const runLocked = async (lease: Lease): Promise<void> => {
    const { migrations, ledgers, disagreement } = await readMigrationState(context, versions, job.signal);
    refuseIfBlocked(disagreement, disagreement && advise?.(disagreement));
    if (disagreement) job.note(disagreement.message);
    const plan = planRun(migrations, direction);
    // Two runners that roll back at once mean the same batch, and not one each.
    if (
      (direction === 'down' && lastBatch(migrations) !== seen) ||
      (previewed !== undefined && previewed !== planFingerprint(plan, direction))
    )
      throw new SextantError('PreviewOutdated', 'The files or the applied versions have changed meanwhile.', {
        hint: 'Nothing was run. Look at the status again.',
      });
    refuseUnsupported(await capabilitiesOf(context.driver), plan, direction);
    const adopted = adoptedGolangLedgers(ledgers);
    // A runner that died may have left golang-migrate's ledgers a step behind.
    await updateGolangLedgers(context, adopted);
    await runPlan({ job, context, lease, adopted }, migrations, plan, direction);
  };
  await withLock(
    job,
    context,
    async (lease) =>
      withGolangLock(context, adoptedGolangLedgers(await readOtherLedgers(context, job.signal)), () =>
        runLocked(lease),
      ),
    leaseMs,
  );
}
