import type { MigrationSite } from '../../main/migrations/ledger';
import { markVersion, migrationStatus, runMigrations } from '../../main/migrations/runner';
import { UNCANCELLED } from '../../main/operations/operation';
import { labelOf, planRun, troubleOf } from '../../shared/migrations/status';
import type { DataCommand } from './data-arguments';
import { runJob } from './job';
import { printable, remark } from './terminal';

function print(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

export async function runMigrate(command: DataCommand & { name: 'migrate' }, site: MigrationSite): Promise<number> {
  const { path: dir } = command;
  if (command.action === 'mark') return runJob((job) => markVersion(job, site, dir, command.version, command.as));
  if (command.action !== 'status' && !command.dryRun)
    return runJob((job) => runMigrations(job, site, { dir, direction: command.action }));
  const { migrations, lockedBy } = await migrationStatus(site, dir, UNCANCELLED);
  if (lockedBy) remark(`A run is under way: the lock is held by ${lockedBy}.`);
  if (migrations.length === 0) remark(`${dir} has no file named VERSION_name.up.json.`);
  if (command.action !== 'status') {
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
  return troubles.length > 0 ? 1 : 0;
}
