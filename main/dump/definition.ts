// What a collection is apart from its documents, and making one like it.
import { valueOf } from '../../shared/bson/decode';
import type { BsonNode } from '../../shared/bson/node';
import {
  documentOf,
  documentOrEmpty,
  fieldOf,
  single,
  stringOf,
  textOf,
  type BsonDocument,
} from '../../shared/bson/value';
import type { Target } from '../../shared/contract/common';
import { ID_INDEX } from '../../shared/indexes/analysis';
import { listIndexSpecs } from '../catalog/specs';
import { createIndexes } from '../indexes/build';
import type { Job } from '../jobs/job';
import { writeCommand, type WriteTarget } from '../operations/command';
import { driverCommand } from '../operations/driver-values';
import { operate, type Scope } from '../operations/operation';

export interface Definition {
  name: string;
  type: string;
  options: BsonDocument;
  indexes: BsonDocument[];
}

/** `spec` is the collection's entry in `listCollections`. */
export async function readDefinition(scope: Scope, target: Target, spec: BsonNode): Promise<Definition> {
  const entry = documentOrEmpty(valueOf(spec));
  const type = textOf(fieldOf(entry, 'type')) ?? 'collection';
  const indexes = type === 'view' ? [] : await listIndexSpecs(scope, target);
  return {
    name: target.collection,
    type,
    options: documentOrEmpty(fieldOf(entry, 'options')),
    indexes: indexes.map((index) => documentOrEmpty(valueOf(index))),
  };
}

export async function createLike(
  job: Job,
  { driver, target, consent }: WriteTarget,
  { options }: Definition,
): Promise<void> {
  const command = documentOf([
    ['create', stringOf(target.collection)],
    ...options.fields.filter(([name]) => name !== 'autoIndexId'),
  ]);
  await operate(driver, { signal: job.signal, target, writes: { consent } }, (scope) =>
    writeCommand(scope, target.database, driverCommand(command)),
  );
}

/** After the documents, which is faster than keeping indexes up to date while they arrive. */
export async function createIndexesLike(job: Job, site: WriteTarget, { options, indexes }: Definition): Promise<void> {
  const collated = fieldOf(options, 'collation') !== undefined;
  const wanted = indexes
    .filter((index) => textOf(fieldOf(index, 'name')) !== ID_INDEX && !fieldOf(index, 'clustered'))
    .map((index) =>
      documentOf([
        ...index.fields.filter(([name]) => name !== 'ns'),
        // An index that names no collation would now take the collection's.
        ...(collated && !fieldOf(index, 'collation')
          ? single('collation', single('locale', stringOf('simple'))).fields
          : []),
      ]),
    );
  if (wanted.length === 0) return;
  job.update({ step: `Building the indexes of ${site.target.collection}` });
  await createIndexes(job, site, wanted, { mayDrop: true });
}

/** A stored document may be older than the validator that would now refuse it. */
export function needsBypass({ options, type }: Definition): boolean {
  return type === 'collection' && fieldOf(options, 'validator') !== undefined;
}
