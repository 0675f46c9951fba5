import { createWriteStream } from 'node:fs';
import { mkdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { SextantError } from '../../shared/errors';
import { BUCKETS_PREFIX, type DatabaseTarget, type Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { ifAllowed } from '../core/errors/refusals';
import { moveIntoPlace, partialName } from '../core/files/whole-file';
import type { Job } from '../core/jobs/job';
import { operate } from '../core/operations/operation';
import { scan, wholeCollection } from '../core/operations/scan';
import { retryWhileInUse } from '../core/platform/file-in-use';
import { bsonPieces } from '../export/formats';
import { readListings, noteSharding, readDefinition, type CollectionListing } from './definition';
import { metadataText } from './folder';
import { folderName, stemsAmong } from './names';

/** A dump that is being written. */
interface Dump {
  job: Job;
  driver: Driver;
  /** Every name that the database lists, including the server's own collections. */
  names: ReadonlySet<string>;
  write: (collection: string, extension: string, content: AsyncIterable<Uint8Array> | Uint8Array[]) => Promise<void>;
}

/** This never replaces a file, so two collections cannot end in one file on any disk. */
async function writeNewFile(path: string, content: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<void> {
  const file = createWriteStream(path, { flags: 'wx', flush: true });
  try {
    await (path.endsWith('.gz') ? pipeline(content, createGzip(), file) : pipeline(content, file));
  } finally {
    // The stream may still be opening, and would make the file while its folder is removed.
    if (!file.closed) await new Promise<void>((resolve) => file.once('close', resolve));
  }
}

/** A time series is dumped as its buckets, as mongodump does it. `read` and `readWrite` see only its measurements. */
async function storageOf({ job, driver, names }: Dump, target: Target): Promise<Target> {
  const buckets = { ...target, collection: BUCKETS_PREFIX + target.collection };
  if (!names.has(buckets.collection)) return target;
  const probe = await ifAllowed(
    operate(driver, { signal: job.signal, target }, ({ collection, options }) =>
      collection(buckets)
        .find({}, { ...options, projection: { _id: 1 }, limit: 1 })
        .toArray(),
    ),
  );
  if (probe) return buckets;
  job.note(
    `This account may not read the buckets of ${target.collection}, so the dump has its measurements. Sextant restores those; mongorestore does not.`,
  );
  return target;
}

async function dumpCollection(dump: Dump, target: Target, entry: CollectionListing): Promise<void> {
  const { job, driver } = dump;
  const { signal } = job;
  if (entry.type === 'view' && !entry.options)
    return job.note(`This account may not read the definition of the view ${entry.name}, so it is left out.`);
  const definition = await readDefinition(job, driver, target, entry);
  noteSharding(job, definition);
  await dump.write(entry.name, 'metadata.json', [metadataText(definition)]);
  if (definition.type !== 'view') {
    const storage = entry.options ? await storageOf(dump, target) : target;
    const counted = async function* (): AsyncGenerator<Uint8Array[]> {
      for await (const batch of scan(driver, { signal, target: storage }, wholeCollection(storage))) {
        job.count({ exported: batch.length });
        yield batch;
      }
    };
    await dump.write(storage.collection, 'bson', bsonPieces(counted()));
  }
  job.count({ collections: 1 });
}

/** Writes `parent/DATABASE`, which appears only when it is complete. */
export async function dumpDatabase(
  job: Job,
  driver: Driver,
  database: DatabaseTarget,
  parent: string,
  gzip: boolean,
): Promise<void> {
  const dir = join(parent, folderName(database.database));
  if (await stat(dir).catch(() => undefined))
    throw new SextantError('FileError', `${dir} exists already.`, {
      hint: 'A dump never replaces another. Choose another folder.',
    });
  const entries = await readListings(driver, database, job.signal);
  const wanted = entries.filter(({ name }) => !name.startsWith('system.') || name === 'system.js');
  if (wanted.length === 0) throw new SextantError('NoSuchCollection', `${database.database} has no collections.`);
  const partial = partialName(dir);
  const names = entries.map(({ name }) => name);
  const stemOf = stemsAmong(names);
  const write: Dump['write'] = (collection, extension, content) =>
    writeNewFile(join(partial, `${stemOf(collection)}.${extension}${gzip ? '.gz' : ''}`), content);
  const dump = { job, driver, names: new Set(names), write };
  await mkdir(partial, { recursive: true });
  try {
    for (const [index, entry] of wanted.entries()) {
      job.update({ step: entry.name, progress: index / wanted.length });
      await dumpCollection(dump, { ...database, collection: entry.name }, entry);
    }
  } catch (error) {
    await retryWhileInUse(() => rm(partial, { recursive: true, force: true }));
    job.update({ counts: {} });
    job.note('No folder was written.');
    throw error;
  }
  await moveIntoPlace(partial, dir);
  job.note(`The dump is in ${dir}.`);
}
