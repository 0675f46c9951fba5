import { UNCANCELLED } from '../../../main/core/operations/operation';
import type { MigrationContext } from '../../../main/migrations/ledger';
import { adoptLedger, ignoreLedger, markVersion } from '../../../main/migrations/records';
import { runMigrations } from '../../../main/migrations/runner';
import { migrationStatus } from '../../../main/migrations/status';
import { adviceOn, canAdopt, refuseIfBlocked, type Disagreement } from '../../../shared/migrations/other-tools';
import { labelOf, planRun, troubleOf } from '../../../shared/migrations/status';
import type { DataCommand } from '../data-arguments';
import { printable, remark } from '../terminal';
import { runJob } from './job';

function print(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

/** The usual advice, and the commands that follow it. */
function advise(disagreement: Disagreement): string {
  const { candidates } = disagreement;
  const adopt = `sextant migrate adopt URI DIR ${candidates.join('|')}`.trimEnd();
  const commands = [...(canAdopt(disagreement) ? [adopt] : []), 'sextant migrate ignore URI DIR'];
  return [adviceOn(disagreement), ...commands.map((command) => `  ${command}`)].join('\n');
}

export async function runMigrate(
  command: DataCommand & { name: 'migrate' },
  context: MigrationContext,
): Promise<number> {
  const { path: dir } = command;
  if (command.action === 'mark') return runJob((job) => markVersion(job, context, dir, command.version, command.as));
  if (command.action === 'adopt') return runJob((job) => adoptLedger(job, context, { dir, version: command.version }));
  if (command.action === 'ignore') return runJob((job) => ignoreLedger(job, context, { dir }));
  if (command.action !== 'status' && !command.dryRun)
    return runJob((job) => runMigrations(job, context, { dir, direction: command.action, advise }));
  const { migrations, lockedBy, disagreement, otherFormats } = await migrationStatus(context, dir, UNCANCELLED);
  if (lockedBy) remark(`A run is under way: the lock is held by ${lockedBy}.`);
  if (migrations.length === 0) remark(`${dir} has no file named VERSION_name.up.json.`);
  if (otherFormats) remark(otherFormats);
  if (command.action !== 'status') {
    refuseIfBlocked(disagreement, disagreement && advise(disagreement));
    for (const files of planRun(migrations, command.action))
      [`// ${labelOf(files)}.${command.action}.json`, ...(files[command.action] ?? [])].forEach(print);
    return 0;
  }
  const width = Math.max(0, ...migrations.map((migration) => labelOf(migration).length));
  for (const migration of migrations) {
    const { state, record } = migration;
    print(
      `${labelOf(migration).padEnd(width)}  ${state.padEnd(7)}  ${record ? `batch ${record.batch}  ${new Date(record.appliedAt).toISOString()}` : ''}`.trimEnd(),
    );
  }
  const troubles = migrations.flatMap((migration) =>
    lockedBy && migration.state === 'dirty' ? [] : (troubleOf(migration) ?? []),
  );
  troubles.forEach(remark);
  if (disagreement) remark(`${disagreement.message}\n${advise(disagreement)}`);
  return troubles.length > 0 || disagreement?.blocks ? 1 : 0;
}
