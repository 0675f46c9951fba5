import type { migrationsContract } from '../../shared/contract/migrations';
import type { DatabaseTarget } from '../../shared/query/target';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import type { Job } from '../core/jobs/job';
import type { MigrationContext } from './ledger';
import { adoptLedger, ignoreLedger, markVersion } from './records';
import { runMigrations } from './runner';
import { migrationStatus } from './status';

export function migrationsFeature({ connections, writer }: Core): Handlers<typeof migrationsContract> {
  const start = (
    { target, group, consent }: { target: DatabaseTarget; group: string; consent?: boolean },
    request: { action: string; title: string },
    work: (job: Job, context: MigrationContext) => Promise<void>,
  ): string =>
    writer
      .admit(target, consent)
      .unjournaledJob(request, (permit, job) => work(job, { driver: permit.driver, permit, target, group }));
  return {
    status: ({ target, group, dir }, { signal }) =>
      migrationStatus({ driver: connections.driver(target.connectionId), target, group }, dir, signal),
    run: ({ target, group, consent, ...request }) => {
      const title = `${request.direction === 'up' ? 'Migrate' : 'Roll back'} ${target.database}`;
      return start({ target, group, consent }, { action: 'A migration', title }, (job, context) =>
        runMigrations(job, context, request),
      );
    },
    mark: ({ target, group, consent, dir, version, as }) => {
      return start(
        { target, group, consent },
        { action: 'Marking a version', title: `Mark version ${version} as ${as}` },
        (job, context) => markVersion(job, context, dir, version, as),
      );
    },
    resolveDisagreement: ({ target, group, consent, decision, ...request }) => {
      const title = `${decision === 'adopt' ? 'Adopt' : 'Ignore'} another tool’s migrations in ${target.database}`;
      return start(
        { target, group, consent },
        { action: 'Changing the records of migrations', title },
        (job, context) => (decision === 'adopt' ? adoptLedger : ignoreLedger)(job, context, request),
      );
    },
  };
}
