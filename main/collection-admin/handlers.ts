import type { Document } from 'mongodb';
import { decodeDocument } from '../../shared/bson/decode';
import { documentOf, fieldOf, stringOf, textOf } from '../../shared/bson/value';
import { capabilitiesForOptions } from '../../shared/collection-admin/options';
import type { collectionContract } from '../../shared/contract/collection-admin';
import { SextantError } from '../../shared/errors';
import type { DatabaseTarget } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { requireCapability } from '../core/metadata/capabilities';
import { namesBeside } from '../core/metadata/list-names';
import { placementOf } from '../core/metadata/shard-placement';
import { collectionSizes } from '../core/metadata/sizes';
import { listCollectionSpecs } from '../core/metadata/specs';
import { driverCommand } from '../core/operations/driver-values';
import { operate, UNCANCELLED } from '../core/operations/operation';
import { writeCommand } from '../core/operations/write-command';
import { distributionOf } from '../sharding/distribution';
import { refuseSystemDatabase, renameCollection, renameDatabase } from './rename';

function checkTyped(typed: string, name: string): void {
  if (typed !== name) throw new SextantError('Unconfirmed', `To drop ${name}, its name must be typed.`);
}

async function send(
  driver: Driver,
  { database }: DatabaseTarget,
  consent: boolean | undefined,
  command: Document,
): Promise<void> {
  await operate(driver, { signal: UNCANCELLED, writes: { consent } }, (scope) =>
    writeCommand(scope, database, command),
  );
}

export function collectionAdminFeature({ connections, jobs }: Core): Handlers<typeof collectionContract> {
  const { policies } = connections;
  return {
    sizes: ({ target, names }, { signal }) =>
      collectionSizes(connections.driver(target.connectionId), target, names, signal),

    describe: ({ target }, { signal }) =>
      operate(
        connections.driver(target.connectionId),
        { signal },
        async (scope) => (await listCollectionSpecs(scope, target, target.collection))[0]?.raw,
      ),

    placement: ({ target }, { signal }) => placementOf(connections.driver(target.connectionId), target, signal),

    distribution: ({ target }, { signal }) => distributionOf(connections.driver(target.connectionId), target, signal),

    create: async ({ target, options, consent }, { signal }) => {
      const driver = connections.writable(target.connectionId, consent, 'Creating a collection');
      const wanted = decodeDocument(options, 'keep');
      for (const capability of capabilitiesForOptions(wanted)) await requireCapability(driver, capability);
      const names = await namesBeside(driver, target, signal);
      // The server would report success for a view on a collection that does not exist.
      const source = textOf(fieldOf(wanted, 'viewOn'));
      if (source !== undefined && !names.includes(source))
        throw new SextantError('NoSuchCollection', `${target.database} has no collection named ${source}.`);
      await send(
        driver,
        target,
        consent,
        driverCommand(documentOf([['create', stringOf(target.collection)], ...wanted.fields])),
      );
    },

    rename: async ({ target, name, consent }) => {
      const renamed = { ...target, collection: name };
      await renameCollection(connections.writable(target.connectionId, consent, 'Renaming'), target, renamed, consent);
      await policies.copyScopes(target, renamed);
    },

    drop: async ({ target, typedName, consent }) => {
      const driver = connections.writable(target.connectionId, consent, 'Dropping');
      checkTyped(typedName, target.collection);
      await send(driver, target, consent, { drop: target.collection });
    },

    renameDatabase: ({ target, name, consent }) => {
      const driver = connections.writable(target.connectionId, consent, 'Renaming');
      [target, { ...target, database: name }].forEach(refuseSystemDatabase);
      return jobs.start(
        { title: `Rename ${target.database} to ${name}`, connectionIds: [target.connectionId], writes: target },
        async (job) => {
          const copyScopes = (): Promise<void> => policies.copyScopes(target, { database: name });
          // Collections that were moved before a failure keep their settings too.
          await renameDatabase(job, driver, target, name, consent).catch(async (error: unknown) => {
            if (job.state.counts.collections) await copyScopes();
            throw error;
          });
          await copyScopes();
        },
      );
    },

    dropDatabase: async ({ target, typedName, consent }) => {
      const driver = connections.writable(target.connectionId, consent, 'Dropping');
      refuseSystemDatabase(target);
      checkTyped(typedName, target.database);
      await send(driver, target, consent, { dropDatabase: 1 });
    },
  };
}
