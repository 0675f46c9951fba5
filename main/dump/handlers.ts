import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { dumpContract } from '../../shared/contract/dump';
import { namespaceOf } from '../../shared/query/target';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { copyCollection } from './copy';
import { dumpDatabase } from './dump';
import { readDumpFolder } from './folder';
import { whyNotRestorable } from './obstacles';
import { restoreDatabase } from './restore';

export function dumpFeature({ connections, jobs, files, writer }: Core): Handlers<typeof dumpContract> {
  return {
    dump: async ({ target, gzip }) => {
      const driver = connections.driver(target.connectionId);
      const parent = await files.chooseFolder(`Choose the folder to put ${target.database} in`);
      return (
        parent &&
        jobs.start({ title: `Dump ${target.database}`, connectionIds: [target.connectionId] }, (job) =>
          dumpDatabase(job, driver, target, parent, gzip),
        )
      );
    },
    inspect: async ({ dir, target: { connectionId, database } }, { signal }) => {
      const dumped = await readDumpFolder(dir, database);
      const capabilities = await capabilitiesOf(connections.driver(connectionId));
      return Promise.all(
        dumped.map(async (collection) => ({
          name: collection.name,
          type: collection.type,
          indexes: collection.indexes.length,
          bytes: collection.file ? (await stat(collection.file)).size : 0,
          obstacle: await whyNotRestorable(capabilities, database, collection, signal),
        })),
      );
    },
    restore: ({ target, dir, consent }) => {
      const request = { action: 'A restore', title: `Restore ${basename(dir)} into ${target.database}` };
      return writer
        .admit(target, consent)
        .unjournaledJob(request, (permit, job) => restoreDatabase(job, permit, target, dir));
    },
    copy: ({ source, subject, target, mode, consent }) => {
      const from = { driver: connections.driver(source.connectionId), target: source, subject };
      const title = `Copy ${namespaceOf(source)} to ${namespaceOf(target)}`;
      const request = { action: 'A copy', title, sourceConnectionId: source.connectionId };
      return writer
        .admit(target, consent)
        .unjournaledJob(request, (permit, job) =>
          copyCollection(job, from, { ...permit.forCollection(target), mode, key: ['_id'] }),
        );
    },
  };
}
