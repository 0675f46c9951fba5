import { decodeDocument } from '../../shared/bson/decode';
import { documentOf, fieldOf, stringOf, textOf } from '../../shared/bson/value';
import { capabilitiesForOptions } from '../../shared/collection-admin/options';
import type { collectionAdminContract } from '../../shared/contract/collection-admin';
import { SextantError } from '../../shared/errors';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { requireCapability } from '../core/metadata/capabilities';
import { listNamesUnlessTaken } from '../core/metadata/list-names';
import { placementOf } from '../core/metadata/shard-placement';
import { collectionSizes } from '../core/metadata/sizes';
import { listCollectionSpecs } from '../core/metadata/specs';
import { driverCommand } from '../core/operations/driver-values';
import { operate } from '../core/operations/operation';
import { distributionOf } from '../sharding/distribution';
import { refuseSystemDatabase, renameCollection, renameDatabase } from './rename';

function checkTyped(typed: string, name: string): void {
  if (typed !== name) throw new SextantError('Unconfirmed', `To drop ${name}, its name must be typed.`);
}

export function collectionAdminFeature({ connections, writer }: Core): Handlers<typeof collectionAdminContract> {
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

    create: ({ target, options, consent }, { signal }) =>
      writer.admit(target, consent).unjournaled('Creating a collection', async (permit) => {
        const { driver } = permit;
        const wanted = decodeDocument(options, 'keep');
        for (const capability of capabilitiesForOptions(wanted)) await requireCapability(driver, capability);
        const names = await listNamesUnlessTaken(driver, target, signal);
        // The server would report success for a view on a collection that does not exist.
        const source = textOf(fieldOf(wanted, 'viewOn'));
        if (source !== undefined && !names.includes(source))
          throw new SextantError('NoSuchCollection', `${target.database} has no collection named ${source}.`);
        const command = documentOf([['create', stringOf(target.collection)], ...wanted.fields]);
        await permit.send(target.database, driverCommand(command));
      }),

    rename: ({ target, name, consent }) =>
      writer.admit(target, consent).unjournaled('Renaming', async (permit) => {
        const renamed = { ...target, collection: name };
        await renameCollection(permit, target, renamed);
        await policies.copyScopes(target, renamed);
      }),

    drop: ({ target, typedName, consent }) =>
      writer.admit(target, consent).unjournaled('Dropping', async (permit) => {
        checkTyped(typedName, target.collection);
        await permit.send(target.database, { drop: target.collection });
      }),

    renameDatabase: ({ target, name, consent }) => {
      const write = writer.admit(target, consent);
      [target, { ...target, database: name }].forEach(refuseSystemDatabase);
      return write.unjournaledJob(
        { action: 'Renaming', title: `Rename ${target.database} to ${name}` },
        async (permit, job) => {
          const copyScopes = (): Promise<void> => policies.copyScopes(target, { database: name });
          // Collections that were moved before a failure keep their settings too.
          await renameDatabase(job, permit, target, name).catch(async (error: unknown) => {
            if (job.state.counts.collections) await copyScopes();
            throw error;
          });
          await copyScopes();
        },
      );
    },

    dropDatabase: ({ target, typedName, consent }) =>
      writer.admit(target, consent).unjournaled('Dropping', async (permit) => {
        refuseSystemDatabase(target);
        checkTyped(typedName, target.database);
        await permit.send(target.database, { dropDatabase: 1 });
      }),
  };
}
