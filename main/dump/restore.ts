import { SextantError } from '../../shared/errors';
import { BUCKETS_PREFIX, type DatabaseTarget } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import type { Job } from '../core/jobs/job';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { listCollections } from '../core/metadata/list-names';
import type { WriteTarget, WritePermit } from '../core/operations/write-permit';
import type { Origin } from '../import/load';
import { ImportReader } from '../import/reader';
import { createIndexesLike, createLike, noteSharding } from './definition';
import { fillNewCollection } from './fill';
import { readDumpFolder, type DumpedCollection } from './folder';
import { whyNotRestorable } from './obstacles';

const MOST_NAMED = 10;

function listOf(names: readonly string[]): string {
  return names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ' and more' : '');
}

async function refuseObstacles(
  { signal }: Job,
  driver: Driver,
  { database }: DatabaseTarget,
  dumped: readonly DumpedCollection[],
): Promise<void> {
  const capabilities = await capabilitiesOf(driver);
  const reasons: string[] = [];
  for (const collection of dumped) {
    const reason = await whyNotRestorable(capabilities, database, collection, signal);
    if (reason) reasons.push(`${collection.name} cannot be restored here. ${reason}`);
  }
  if (reasons.length > 0)
    throw new SextantError('NotSupported', reasons.slice(0, MOST_NAMED).join('\n'), {
      hint: 'Nothing was written. To restore the rest, move the files of what is named here out of the dump.',
    });
}

async function restoreCollection(
  job: Job,
  reader: ImportReader,
  context: WriteTarget,
  collection: DumpedCollection,
): Promise<void> {
  const { name, file, buckets } = collection;
  if (collection.bare) job.note(`The dump has no metadata for ${name}, so it gets no options and no indexes.`);
  noteSharding(job, collection);
  await createLike(job, context, collection);
  if (file) {
    const open = async (): Promise<Origin> => {
      await reader.open(file, { format: 'bson' });
      return { records: reader.records(), stem: file.replace(/\.bson(\.gz)?$/, ''), binary: true };
    };
    const target = buckets ? { ...context.target, collection: BUCKETS_PREFIX + name } : context.target;
    await fillNewCollection(job, open, { ...context, target }, collection);
  }
  await createIndexesLike(job, context, collection);
}

/** A restore only ever adds collections: if one of the dump's already exists, nothing is written. */
export async function restoreDatabase(
  job: Job,
  permit: WritePermit,
  database: DatabaseTarget,
  dir: string,
): Promise<void> {
  const { driver } = permit;
  const dumped = await readDumpFolder(dir, database.database);
  const present = new Set((await listCollections(driver, database.database, job.signal)).map(({ name }) => name));
  const clashes = dumped.filter(({ name }) => present.has(name)).map(({ name }) => name);
  if (clashes.length > 0)
    throw new SextantError('CollectionExists', `${database.database} already has ${listOf(clashes)}.`, {
      hint: 'Nothing was written. Restore into another database, or drop them first.',
    });
  await refuseObstacles(job, driver, database, dumped);
  // One thread reads all the files, because starting one for each would slow a dump of many small collections.
  await ImportReader.use(job.signal, async (reader) => {
    for (const [index, collection] of dumped.entries()) {
      const { name } = collection;
      job.update({ step: name, progress: index / dumped.length });
      try {
        await restoreCollection(job, reader, permit.forCollection({ ...database, collection: name }), collection);
      } catch (error) {
        const missing = dumped.slice(index + 1).map((later) => later.name);
        job.note(`${name} is incomplete${missing.length > 0 ? `, and these are missing: ${listOf(missing)}` : ''}.`);
        throw error;
      }
      job.count({ collections: 1 });
    }
  });
}
