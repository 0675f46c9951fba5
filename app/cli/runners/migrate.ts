import { UNCANCELLED } from '../../../main/core/operations/operation';
import { permitForOwnClient } from '../../../main/core/operations/write-permit';
import type { MigrationContext } from '../../../main/migrations/ledger';
import { adoptLedger, ignoreLedger, markVersion } from '../../../main/migrations/records';
import { runMigrations } from '../../../main/migrations/runner';
import { migrationStatus } from '../../../main/migrations/status';
import { parseUri } from '../../../shared/connections/uri';
import { adviceOn, canAdopt, refuseIfBlocked, type Disagreement } from '../../../shared/migrations/other-tools';
import { labelOf, planRun, whyNeedsAttention } from '../../../shared/migrations/status';
import { misuse } from '../misuse';
import { printable, printNote } from '../terminal';
import { connectionId, runConnected } from './connection';
import { runJob } from './job';

export type MigrateAction =
  | { action: 'status' }
  | { action: 'ignore' }
  | { action: 'adopt'; version?: string }
  | { action: 'up' | 'down'; dryRun: boolean }
  | { action: 'mark'; version: string; as: 'applied' | 'pending' };

export type MigrateRequest = { uri: string; path: string; database?: string; group: string } & MigrateAction;

function print(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

/** Returns the usual advice, with the commands that would follow it. */
function advise(disagreement: Disagreement): string {
  const { candidates } = disagreement;
  const adopt = `sextant migrate adopt URI DIR ${candidates.join('|')}`.trimEnd();
  const commands = [...(canAdopt(disagreement) ? [adopt] : []), 'sextant migrate ignore URI DIR'];
  return [adviceOn(disagreement), ...commands.map((command) => `  ${command}`)].join('\n');
}

async function migrate(request: MigrateRequest, context: MigrationContext): Promise<number> {
  const { path: dir } = request;
  if (request.action === 'mark') return runJob((job) => markVersion(job, context, dir, request.version, request.as));
  if (request.action === 'adopt') return runJob((job) => adoptLedger(job, context, { dir, version: request.version }));
  if (request.action === 'ignore') return runJob((job) => ignoreLedger(job, context, { dir }));
  if (request.action !== 'status' && !request.dryRun)
    return runJob((job) => runMigrations(job, context, { dir, direction: request.action, advise }));
  const { migrations, lockedBy, disagreement, otherFormats } = await migrationStatus(context, dir, UNCANCELLED);
  if (lockedBy) printNote(`A run is under way: the lock is held by ${lockedBy}.`);
  if (migrations.length === 0) printNote(`${dir} has no file named VERSION_name.up.json.`);
  if (otherFormats) printNote(otherFormats);
  if (request.action !== 'status') {
    refuseIfBlocked(disagreement, disagreement && advise(disagreement));
    for (const files of planRun(migrations, request.action))
      [`// ${labelOf(files)}.${request.action}.json`, ...(files[request.action] ?? [])].forEach(print);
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
    lockedBy && migration.state === 'dirty' ? [] : (whyNeedsAttention(migration) ?? []),
  );
  troubles.forEach(printNote);
  if (disagreement) printNote(`${disagreement.message}\n${advise(disagreement)}`);
  return troubles.length > 0 || disagreement?.blocks ? 1 : 0;
}

export async function run(request: MigrateRequest): Promise<number> {
  const { uri, group } = request;
  const database = request.database ?? parseUri(uri).database;
  if (!database) throw misuse('Name the database, in the URI (mongodb://host/DB) or with --db.');
  const writes = request.action !== 'status' && !('dryRun' in request && request.dryRun);
  return runConnected({ uri, writes }, (driver) =>
    migrate(request, { driver, permit: permitForOwnClient(driver), target: { connectionId, database }, group }),
  );
}
