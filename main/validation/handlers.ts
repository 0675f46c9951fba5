import { sameBytes } from '../../shared/bson/bytes';
import { decodeDocument, valueOf } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { emptyDocument } from '../../shared/bson/splice';
import { arrayOf, single, textOf, type BsonDocument } from '../../shared/bson/value';
import type { Target } from '../../shared/contract/common';
import type { Validation, ValidationCheck, validationContract } from '../../shared/contract/validation';
import { idKey, idLabel } from '../../shared/editing/identity';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { failing, rulesOf } from '../../shared/validation/rules';
import { listCollectionSpecs } from '../catalog/specs';
import type { Connections } from '../connections/connections';
import { byIds } from '../editing/site';
import type { Handlers } from '../ipc/handle';
import { writeCommand } from '../operations/command';
import type { Driver } from '../operations/driver';
import { driverDocument, fromWire } from '../operations/driver-values';
import { operate, UNCANCELLED, type Scope } from '../operations/operation';
import { RAW_BATCHES, readOnce } from '../operations/raw';

async function readValidation(scope: Scope, target: Target): Promise<Validation> {
  const [spec] = await listCollectionSpecs(scope, target, target.collection);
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
  const ids = (filter: BsonDocument): Promise<BsonNode[]> =>
    operate(driver, { signal, target }, async ({ collection, options }) =>
      BsonNode.sequence(
        await readOnce(
          collection(target).find(driverDocument(filter), {
            ...options,
            ...RAW_BATCHES,
            projection: { _id: 1 },
            limit: limits.failingExamples,
          }),
        ),
      ),
    );
  const found = await ids(failing(validator));
  const examples = new Map(
    found.map((document) => [idKey(document), { id: idLabel(document), reasons: [] as string[] }]),
  );
  for (const { label, filter } of found.length > 0 ? rulesOf(validator).slice(0, limits.explainedRules) : [])
    for (const document of await ids(single('$and', arrayOf([byIds(found), failing(filter)]))))
      examples.get(idKey(document))?.reasons.push(label);
  const count = (): Promise<number | undefined> =>
    operate(driver, { signal, target }, ({ collection, options }) =>
      collection(target).countDocuments(driverDocument(failing(validator)), options),
    ).catch((error: unknown) => {
      if (error instanceof SextantError && error.name === 'DeadlineExceeded') return undefined;
      throw error;
    });
  return {
    failing: found.length < limits.failingExamples ? found.length : await count(),
    examples: [...examples.values()],
  };
}

export function validationHandlers(connections: Connections): Handlers<typeof validationContract> {
  return {
    read: ({ target }, { signal }) =>
      operate(connections.driver(target.connectionId), { signal, fromPrimary: true }, (scope) =>
        readValidation(scope, target),
      ),
    check: ({ target, validator }, { signal }) =>
      check(connections.driver(target.connectionId), target, decodeDocument(validator, 'keep'), signal),
    save: ({ target, before, after, consent }) =>
      operate(
        connections.writable(target.connectionId, consent, 'Changing a validator'),
        { signal: UNCANCELLED, target, writes: { consent } },
        async (scope) => {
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
        },
      ),
  };
}
