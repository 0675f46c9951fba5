import { sameBytes } from '../../shared/bson/bytes';
import { decodeDocument, valueOf } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { emptyDocument } from '../../shared/bson/splice';
import { arrayOf, single, textOf, type BsonDocument } from '../../shared/bson/value';
import type { Validation, ValidationCheck, validationContract } from '../../shared/contract/validation';
import { documentKey, documentLabel, pathsBesideId } from '../../shared/editing/identity';
import { byIds } from '../../shared/editing/lookup';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { namespaceOf, type Target } from '../../shared/query/target';
import { failingFilter, rulesOf } from '../../shared/validation/rules';
import type { Driver } from '../core/client/driver';
import type { Core } from '../core/core';
import { ifAllowed } from '../core/errors/refusals';
import type { Handlers } from '../core/ipc/handlers';
import { requireCapability } from '../core/metadata/capabilities';
import { shardKeyOf } from '../core/metadata/shard-key';
import { listCollectionSpecs } from '../core/metadata/specs';
import { driverDocument, fromWire } from '../core/operations/driver-values';
import { operate, type Scope } from '../core/operations/operation';
import { RAW_BATCHES, readOnce } from '../core/operations/raw-batches';
import { writeCommand } from '../core/operations/write-command';

async function readValidation(scope: Scope, target: Target): Promise<Validation> {
  const specs = await ifAllowed(listCollectionSpecs(scope, target, target.collection));
  const spec = specs?.[0];
  // An entry with only a name says nothing of the validator, and must not pass for a collection that has none.
  if (!specs || (spec && !spec.field('options')))
    throw new SextantError(
      'NoValidation',
      `This account may not read the validator of ${namespaceOf(target)}: it lacks the listCollections privilege on ${target.database}.`,
      {
        hint: 'Ask for a role that grants it.',
      },
    );
  const text = (...path: string[]): string | undefined => {
    const node = spec?.at(path);
    return node && textOf(valueOf(node));
  };
  if (text('type') !== 'collection')
    throw new SextantError(
      'NoValidation',
      spec
        ? `A ${text('type') === 'view' ? 'view' : 'time series'} cannot have a validator.`
        : `There is no collection named ${target.collection}.`,
    );
  return {
    validator: Uint8Array.from((spec?.at(['options', 'validator']) ?? emptyDocument).raw),
    level: (text('options', 'validationLevel') ?? 'strict') as Validation['level'],
    action: (text('options', 'validationAction') ?? 'error') as Validation['action'],
  };
}

async function check(
  driver: Driver,
  target: Target,
  validator: BsonDocument,
  signal: AbortSignal,
): Promise<ValidationCheck> {
  // Two shards can each hold a document with the same `_id`.
  const identity = { shardKey: (await shardKeyOf(driver, target, signal)) ?? [] };
  const projection = Object.fromEntries(['_id', ...pathsBesideId(identity)].map((path) => [path, 1]));
  const identities = (filter: BsonDocument, limit?: number): Promise<BsonNode[]> =>
    operate(driver, { signal, target }, async ({ collection, options }) =>
      BsonNode.sequence(
        await readOnce(
          collection(target).find(driverDocument(filter), { ...options, ...RAW_BATCHES, projection, limit }),
        ),
      ),
    );
  const found = await identities(failingFilter(validator), limits.failingExamples);
  const examples = new Map(
    found.map((document) => [
      documentKey(document, identity),
      { id: documentLabel(document, identity), reasons: new Set<string>() },
    ]),
  );
  for (const { label, filter } of found.length > 0 ? rulesOf(validator).slice(0, limits.explainedRules) : [])
    for (const document of await identities(single('$and', arrayOf([byIds(found), failingFilter(filter)]))))
      examples.get(documentKey(document, identity))?.reasons.add(label);
  const count = (): Promise<number | undefined> =>
    operate(driver, { signal, target }, ({ collection, options }) =>
      collection(target).countDocuments(driverDocument(failingFilter(validator)), options),
    ).catch((error: unknown) => {
      if (error instanceof SextantError && error.name === 'DeadlineExceeded') return undefined;
      throw error;
    });
  return {
    failing: found.length < limits.failingExamples ? found.length : await count(),
    examples: [...examples.values()].map(({ id, reasons }) => ({ id, reasons: [...reasons] })),
  };
}

export function validationFeature({ connections, writer }: Core): Handlers<typeof validationContract> {
  return {
    read: ({ target }, { signal }) =>
      operate(connections.driver(target.connectionId), { signal, fromPrimary: true }, (scope) =>
        readValidation(scope, target),
      ),
    check: ({ target, validator }, { signal }) =>
      check(connections.driver(target.connectionId), target, decodeDocument(validator, 'keep'), signal),
    save: ({ target, before, after, consent }) =>
      writer.admit(target, consent).unjournaled('Changing a validator', async (permit) => {
        if (after.action === 'errorAndLog') await requireCapability(permit.driver, 'errorAndLog');
        await permit.run({ target }, async (scope) => {
          const now = await readValidation(scope, target);
          if (!sameBytes(now.validator, before.validator) || now.level !== before.level || now.action !== before.action)
            throw new SextantError(
              'ValidatorChanged',
              'Someone has changed the validator since it was read, so nothing was saved.',
              { hint: 'Copy your text, and discard it to see theirs.' },
            );
          await writeCommand(scope, target.database, {
            collMod: target.collection,
            validator: fromWire(after.validator),
            validationLevel: after.level,
            validationAction: after.action,
          });
        });
      }),
  };
}
