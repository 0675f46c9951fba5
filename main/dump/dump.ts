import { mkdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { valueOf } from '../../shared/bson/decode';
import { textOf } from '../../shared/bson/value';
import type { DatabaseTarget } from '../../shared/contract/common';
import { SextantError } from '../../shared/errors';
import { listCollectionSpecs } from '../catalog/specs';
import { bsonPieces } from '../export/formats';
import type { Job } from '../jobs/job';
import { partialName, writeWholeFile } from '../jobs/whole-file';
import type { Driver } from '../operations/driver';
import { operate } from '../operations/operation';
import { scan, wholeCollection } from '../operations/scan';
import { readDefinition } from './definition';
import { BUCKETS, fileStem, metadataText } from './folder';

/** Writes `parent/DATABASE`, which appears only when it is complete. */
export async function dumpDatabase(
  job: Job,
  driver: Driver,
  database: DatabaseTarget,
  parent: string,
  gzip: boolean,
): Promise<void> {
  const { signal } = job;
  const dir = join(parent, fileStem(database.database));
  if (await stat(dir).catch(() => undefined))
    throw new SextantError('FileError', `${dir} exists already.`, {
      hint: 'A dump never replaces another. Choose another folder.',
    });
  const specs = await operate(driver, { signal }, (scope) => listCollectionSpecs(scope, database));
  const named = new Map(specs.map((spec) => [textOf(valueOf(spec.field('name') ?? spec)) ?? '', spec]));
  const wanted = [...named].filter(([name]) => !name.startsWith('system.') || name === 'system.js');
  if (wanted.length === 0) throw new SextantError('NoSuchCollection', `${database.database} has no collections.`);
  const [partial, ending] = [partialName(dir), gzip ? '.gz' : ''];
  await mkdir(partial, { recursive: true });
  try {
    for (const [index, [name, spec]] of wanted.entries()) {
      job.update({ step: name, progress: index / wanted.length });
      const definition = await operate(driver, { signal }, (scope) =>
        readDefinition(scope, { ...database, collection: name }, spec),
      );
      const metadata = metadataText(definition);
      // Exclusively, because a disk that ignores case would make one file of `Users` and `users`.
      await writeFile(join(partial, `${fileStem(name)}.metadata.json${ending}`), gzip ? gzipSync(metadata) : metadata, {
        flag: 'wx',
        flush: true,
      });
      const target = { ...database, collection: named.has(BUCKETS + name) ? BUCKETS + name : name };
      const counted = async function* (): AsyncGenerator<Uint8Array[]> {
        for await (const batch of scan(driver, { signal, target }, wholeCollection(target))) {
          job.count({ exported: batch.length });
          yield batch;
        }
      };
      if (definition.type !== 'view')
        await writeWholeFile(join(partial, `${fileStem(target.collection)}.bson${ending}`), bsonPieces(counted()), {
          gzip,
        });
      job.count({ collections: 1 });
    }
    await rename(partial, dir);
    job.note(`The dump is in ${dir}.`);
  } catch (error) {
    await rm(partial, { recursive: true, force: true });
    job.update({ counts: {} });
    job.note('No folder was written.');
    throw error;
  }
}
