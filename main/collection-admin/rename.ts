import { valueAt } from '../../shared/bson/decode';
import { documentOf, documentOrEmpty, fieldOf, stringOf } from '../../shared/bson/value';
import { TIME_SERIES_KEEPS_NAME } from '../../shared/collection-admin/options';
import type { CollectionEntry } from '../../shared/contract/catalog';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { isSystemDatabase, namespaceOf, type DatabaseTarget, type Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { ifAllowed } from '../core/errors/refusals';
import type { Job } from '../core/jobs/job';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { listCollection } from '../core/metadata/collection-uuid';
import { listCollections } from '../core/metadata/list-names';
import { placementOf } from '../core/metadata/shard-placement';
import { listCollectionSpecs } from '../core/metadata/specs';
import { driverCommand } from '../core/operations/driver-values';
import { operate, UNCANCELLED, type WriteScope } from '../core/operations/operation';
import { writeCommand } from '../core/operations/write-command';
import type { WritePermit } from '../core/operations/write-permit';

export function refuseSystemDatabase({ database }: DatabaseTarget): void {
  if (isSystemDatabase(database))
    throw new SextantError(
      'SystemDatabase',
      `${database} is the server’s own database, which Sextant leaves as it is.`,
    );
}

/** Returns undefined for a name that is free, or that the account may not see. */
async function typeOf(driver: Driver, target: Target): Promise<string | undefined> {
  const settings = { signal: UNCANCELLED, fromPrimary: true };
  const listed = await operate(driver, settings, (scope) => listCollection(scope, target));
  return typeof listed === 'object' ? (listed.type ?? 'collection') : undefined;
}

/** The server cannot rename a view, so one is made anew and the old one dropped. */
async function moveView(scope: WriteScope, from: Target, to: Target): Promise<void> {
  const [spec] = (await ifAllowed(listCollectionSpecs(scope, from, from.collection))) ?? [];
  const definition = documentOrEmpty(valueAt(spec, 'options'));
  // A view that is made without its definition would be an empty collection.
  if (!fieldOf(definition, 'viewOn'))
    throw new SextantError('NotMovable', `This account may not read the definition of the view ${namespaceOf(from)}.`);
  const create = documentOf([['create', stringOf(to.collection)], ...definition.fields]);
  await writeCommand(scope, to.database, driverCommand(create));
  await writeCommand(scope, from.database, { drop: from.collection });
}

/** This never replaces a collection that already has the new name. */
export async function renameCollection(permit: WritePermit, from: Target, to: Target): Promise<void> {
  const { driver } = permit;
  const { renamingSharded } = (await capabilitiesOf(driver)).lacking;
  if (renamingSharded && (await placementOf(driver, from, UNCANCELLED))?.sharded)
    throw new SextantError('NotSupported', renamingSharded);
  const type = await typeOf(driver, from);
  if (await typeOf(driver, to)) throw new SextantError('CollectionExists', `${namespaceOf(to)} exists already.`);
  if (type === 'timeseries') throw new SextantError('NotMovable', TIME_SERIES_KEEPS_NAME);
  if (type === 'view') return permit.run({ target: from }, (scope) => moveView(scope, from, to));
  // A move to another database copies the collection, which can take as long as building an index.
  const command = { renameCollection: namespaceOf(from), to: namespaceOf(to), dropTarget: false };
  await permit.send('admin', command, { target: from, deadlineMs: limits.indexBuildMs });
}

/**
 * Checks every collection first, so that one which cannot move does not leave the database in two halves. On a sharded
 * cluster, this returns the one shard that holds them all.
 */
async function checkMovable(
  job: Job,
  driver: Driver,
  from: DatabaseTarget,
  collections: readonly CollectionEntry[],
): Promise<string | undefined> {
  const hint = 'Nothing was changed. Dump the database, and restore it under the new name.';
  const shards = new Set<string>();
  for (const { name, kind } of collections) {
    if (kind === 'timeseries')
      throw new SextantError('NotMovable', `${name} is a time series, which the server cannot move.`, { hint });
    const placement = await placementOf(driver, { ...from, collection: name }, job.signal);
    if (placement?.sharded)
      throw new SextantError('NotMovable', `${name} is sharded, and the server cannot move it to another database.`, {
        hint,
      });
    for (const shard of placement?.shards ?? []) shards.add(shard);
  }
  if (shards.size > 1)
    throw new SextantError('NotMovable', `The collections of ${from.database} are on different shards.`, { hint });
  return [...shards][0];
}

/** The server cannot rename a database, so each collection is moved, which copies it. */
export async function renameDatabase(
  job: Job,
  permit: WritePermit,
  from: DatabaseTarget,
  database: string,
): Promise<void> {
  const { driver } = permit;
  const listed = await listCollections(driver, from.database, job.signal);
  const all = listed.filter(({ name }) => !name.startsWith('system.') || name === 'system.js');
  const primaryShard = await checkMovable(job, driver, from, all);
  if ((await listCollections(driver, database, job.signal)).length > 0)
    throw new SextantError('CollectionExists', `The database ${database} exists already.`);
  // A router moves a collection only into a database that exists, and that has the same primary shard.
  if (primaryShard) await permit.send('admin', { enableSharding: database, primaryShard });
  for (const [index, { name: collection }] of all.entries()) {
    try {
      job.checkpoint();
      job.update({ step: collection, progress: index / all.length });
      await renameCollection(permit, { ...from, collection }, { ...from, database, collection });
    } catch (error) {
      if (index > 0)
        job.note(
          `The collections before ${collection} in the alphabet are in ${database}, and the rest are still in ${from.database}.`,
        );
      throw error;
    }
    job.count({ collections: 1 });
  }
  if (listed.some(({ name }) => name === 'system.profile'))
    job.note(`${from.database} stays, with its profiler and system.profile.`);
  // Only the empty list of views is dropped: a collection that an application has made meanwhile must stay.
  if (all.some(({ kind }) => kind === 'view'))
    await permit
      .run({}, async (scope) => {
        if (!(await scope.db(from.database).collection('system.views').findOne({}, scope.options)))
          await writeCommand(scope, from.database, { drop: 'system.views' });
      })
      .catch(() => job.note(`${from.database} stays, with only its empty system.views.`));
}
