import { valueAt } from '../../shared/bson/decode';
import { documentOf, documentOrEmpty, stringOf, textOf } from '../../shared/bson/value';
import type { DatabaseTarget, Target } from '../../shared/contract/common';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { isSystemDatabase, namespaceOf } from '../../shared/query/target';
import { listCollections } from '../catalog/list';
import { listCollectionSpecs } from '../catalog/specs';
import type { Job } from '../jobs/job';
import { writeCommand } from '../operations/command';
import type { Driver } from '../operations/driver';
import { driverCommand } from '../operations/driver-values';
import { operate, UNCANCELLED } from '../operations/operation';

export function refuseSystemDatabase({ database }: DatabaseTarget): void {
  if (isSystemDatabase(database))
    throw new SextantError(
      'SystemDatabase',
      `${database} is the server’s own database, which Sextant leaves as it is.`,
    );
}

/** It never replaces what has the new name. The server cannot rename a view, so one is made anew and the old one dropped. */
export function renameCollection(
  driver: Driver,
  from: Target,
  to: Target,
  consent: boolean | undefined,
): Promise<void> {
  return operate(
    driver,
    { signal: UNCANCELLED, target: from, writes: { consent }, deadlineMs: limits.indexBuildMs },
    async (scope) => {
      const [spec] = await listCollectionSpecs(scope, from, from.collection);
      if ((await listCollectionSpecs(scope, to, to.collection)).length > 0)
        throw new SextantError('CollectionExists', `${namespaceOf(to)} exists already.`);
      const [type, options] = ['type', 'options'].map((name) => valueAt(spec, name));
      if (textOf(type) !== 'view')
        return void (await writeCommand(scope, 'admin', {
          renameCollection: namespaceOf(from),
          to: namespaceOf(to),
          dropTarget: false,
        }));
      await writeCommand(
        scope,
        to.database,
        driverCommand(documentOf([['create', stringOf(to.collection)], ...documentOrEmpty(options).fields])),
      );
      await writeCommand(scope, from.database, { drop: from.collection });
    },
  );
}

/** The server has no such command: each collection is moved, which copies it. */
export async function renameDatabase(
  job: Job,
  driver: Driver,
  from: DatabaseTarget,
  database: string,
  consent: boolean | undefined,
): Promise<void> {
  const listed = await listCollections(driver, from.database, job.signal);
  const all = listed.filter(({ name }) => !name.startsWith('system.') || name === 'system.js');
  const series = all.find(({ kind }) => kind === 'timeseries');
  if (series)
    throw new SextantError('NotMovable', `${series.name} is a time series, which the server cannot move.`, {
      hint: 'Nothing was changed. Dump the database, and restore it under the new name.',
    });
  if ((await listCollections(driver, database, job.signal)).length > 0)
    throw new SextantError('CollectionExists', `The database ${database} exists already.`);
  for (const [index, { name: collection }] of all.entries()) {
    try {
      job.checkpoint();
      job.update({ step: collection, progress: index / all.length });
      await renameCollection(driver, { ...from, collection }, { ...from, database, collection }, consent);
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
    await operate(driver, { signal: UNCANCELLED, writes: { consent } }, async (scope) => {
      if (!(await scope.db(from.database).collection('system.views').findOne({}, scope.options)))
        await writeCommand(scope, from.database, { drop: 'system.views' });
    }).catch(() => job.note(`${from.database} stays, with only its empty system.views.`));
}
