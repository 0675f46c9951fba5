import type { migrationContract } from '../../shared/contract/migrations';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { adoptLedger, ignoreLedger, markVersion } from './records';
import { runMigrations } from './runner';
import { migrationStatus } from './status';

export function migrationsFeature({ connections, jobs }: Core): Handlers<typeof migrationContract> {
  return {
    status: ({ target, group, dir }, { signal }) =>
      migrationStatus({ driver: connections.driver(target.connectionId), target, group }, dir, signal),
    run: ({ target, group, consent, ...request }) => {
      const context = {
        driver: connections.writable(target.connectionId, consent, 'A migration'),
        target,
        group,
        consent,
      };
      const title = `${request.direction === 'up' ? 'Migrate' : 'Roll back'} ${target.database}`;
      return jobs.start({ title, connectionIds: [target.connectionId], writes: target }, (job) =>
        runMigrations(job, context, request),
      );
    },
    mark: ({ target, group, consent, dir, version, as }) => {
      const context = {
        driver: connections.writable(target.connectionId, consent, 'Marking a version'),
        target,
        group,
        consent,
      };
      return jobs.start(
        { title: `Mark version ${version} as ${as}`, connectionIds: [target.connectionId], writes: target },
        (job) => markVersion(job, context, dir, version, as),
      );
    },
    settle: ({ target, group, consent, decision, ...request }) => {
      const context = {
        driver: connections.writable(target.connectionId, consent, 'Changing the records of migrations'),
        target,
        group,
        consent,
      };
      const title = `${decision === 'adopt' ? 'Adopt' : 'Ignore'} another tool’s migrations in ${target.database}`;
      return jobs.start({ title, connectionIds: [target.connectionId], writes: target }, (job) =>
        (decision === 'adopt' ? adoptLedger : ignoreLedger)(job, context, request),
      );
    },
  };
}
