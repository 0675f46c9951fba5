import type { DatabaseTarget } from '../../shared/contract/common';
import { SextantError } from '../../shared/errors';
import { listCollections } from '../catalog/list';
import { load } from '../import/load';
import type { Job } from '../jobs/job';
import type { Driver } from '../operations/driver';
import { createIndexesLike, createLike, needsBypass } from './definition';
import { BUCKETS, readDumpFolder } from './folder';

/** It only ever adds collections: if one of the dump's exists, nothing is written. */
export async function restoreDatabase(
  job: Job,
  driver: Driver,
  database: DatabaseTarget,
  dir: string,
  consent: boolean | undefined,
): Promise<void> {
  const dumped = await readDumpFolder(dir, database.database);
  const { ImportSource } = await import('../import/source');
  const present = new Set((await listCollections(driver, database.database, job.signal)).map(({ name }) => name));
  const clashes = dumped.filter(({ name }) => present.has(name)).map(({ name }) => name);
  if (clashes.length > 0)
    throw new SextantError(
      'CollectionExists',
      `${database.database} already has ${clashes.slice(0, 10).join(', ')}${clashes.length > 10 ? ' and more' : ''}.`,
      {
        hint: 'Nothing was written. Restore into another database, or drop them first.',
      },
    );
  for (const [index, collection] of dumped.entries()) {
    const { name, file, buckets } = collection;
    const site = { driver, target: { ...database, collection: name }, consent };
    job.update({ step: name, progress: index / dumped.length });
    try {
      if (collection.bare) job.note(`The dump has no metadata for ${name}, so it gets no options and no indexes.`);
      await createLike(job, site, collection);
      if (file) {
        const source = await ImportSource.open(file, { format: 'bson' }, (text) => job.note(text));
        const target = buckets ? { ...database, collection: BUCKETS + name } : site.target;
        const origin = { records: source.records(), stem: file.replace(/\.bson(\.gz)?$/, ''), binary: true };
        await load(job, origin, {
          ...site,
          target,
          mode: 'insert',
          key: [],
          bypassValidation: needsBypass(collection),
        });
      }
      await createIndexesLike(job, site, collection);
    } catch (error) {
      job.note(`${name} is incomplete, and the collections after it in the alphabet are missing.`);
      throw error;
    }
    job.count({ collections: 1 });
  }
}
