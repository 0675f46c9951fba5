import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Target } from '../../shared/contract/common';
import type { Subject } from '../../shared/contract/pipeline';
import { SextantError } from '../../shared/errors';
import type { FileRecord } from '../../shared/import/options';
import { listCollections } from '../catalog/list';
import { listCollectionSpecs } from '../catalog/specs';
import { checkExists, scanWithProgress } from '../export/run';
import { load, type Destination } from '../import/load';
import type { Job } from '../jobs/job';
import type { Driver } from '../operations/driver';
import { operate, type Scope } from '../operations/operation';
import { ifAllowed } from '../operations/refusals';
import { createIndexesLike, createLike, needsBypass, readDefinition, type Definition } from './definition';
import { fileStem } from './folder';

export interface CopySource {
  driver: Driver;
  target: Target;
  subject: Subject;
}

/** A view's results become a plain collection. */
async function definitionToCopy(scope: Scope, target: Target): Promise<Definition | undefined> {
  const [spec] = await listCollectionSpecs(scope, target, target.collection);
  const definition = spec && (await readDefinition(scope, target, spec));
  return definition?.type === 'view' ? undefined : definition;
}

/** Two connections may lead to one deployment, so the collections' own ids are compared. */
async function refuseItself(job: Job, ...sides: { driver: Driver; target: Target }[]): Promise<void> {
  const ids: (string | undefined)[] = [];
  for (const { driver, target } of sides) {
    const [spec] =
      (await ifAllowed(
        operate(driver, { signal: job.signal }, (scope) => listCollectionSpecs(scope, target, target.collection)),
      )) ?? [];
    ids.push(
      spec?.at(['info', 'uuid'])?.raw.join() ??
        JSON.stringify([target.connectionId, target.database, target.collection]),
    );
  }
  if (ids[0] === ids[1]) throw new SextantError('SameCollection', 'A collection cannot be copied onto itself.');
}

/** A new collection gets the options and indexes of the source. One that exists keeps its own. */
export async function copyCollection(job: Job, source: CopySource, destination: Destination): Promise<void> {
  const { signal } = job;
  const { driver, target } = destination;
  await checkExists(source.driver, source.target, signal);
  const exists = (await listCollections(driver, target.database, signal)).some(
    ({ name }) => name === target.collection,
  );
  if (exists) await refuseItself(job, source, destination);
  const definition = exists
    ? undefined
    : await ifAllowed(operate(source.driver, { signal }, (scope) => definitionToCopy(scope, source.target)));
  if (definition) await createLike(job, destination, definition);
  async function* records(): AsyncGenerator<FileRecord[]> {
    let line = 0;
    for await (const batch of scanWithProgress(job, source.driver, source.target, source.subject))
      yield batch.map((document) => ({ line: ++line, source: document, document }));
  }
  const origin = { records: records(), stem: join(tmpdir(), fileStem(source.target.collection)), binary: true };
  await load(job, origin, {
    ...destination,
    ...(!exists && { mode: 'insert' }),
    bypassValidation: definition && needsBypass(definition),
  });
  if (definition) await createIndexesLike(job, destination, definition);
}
