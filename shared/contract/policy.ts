import { z } from 'zod';
import { conventionsProblem, type Conventions } from '../editing/conventions';
import { LEAST_STALENESS_SECONDS, readConcernLevels, readModes, type Access } from '../policy/access';
import type { Policy } from '../policy/policy';
import { collectionName, databaseName, id, target } from './common';
import { call } from './define';

const word = z.string().min(1).max(1024);

export const access: z.ZodType<Access> = z.strictObject({
  readPreference: z
    .strictObject({
      mode: z.enum(readModes),
      tags: z.array(z.record(word, word)).max(50),
      maxStalenessSeconds: z.int().min(LEAST_STALENESS_SECONDS).optional(),
    })
    .refine(
      ({ mode, tags, maxStalenessSeconds }) => mode !== 'primary' || (tags.length === 0 && !maxStalenessSeconds),
      'The mode primary takes no tags and no staleness',
    )
    .optional(),
  readConcern: z.enum(readConcernLevels).optional(),
  writeConcern: z
    .strictObject({ w: z.union([z.int().min(1).max(50), word]).optional(), j: z.boolean().optional() })
    .optional(),
  causal: z.boolean().optional(),
});

const conventions: z.ZodType<Conventions> = z
  .strictObject({
    version: word.optional(),
    created: word.optional(),
    updated: word.optional(),
    readOnly: z.array(word).max(200),
  })
  .refine((value) => !conventionsProblem(value), 'The conventions name a field twice, or something that is no field');

const scope = z.strictObject({ database: databaseName.optional(), collection: collectionName.optional() });
export const protection = z.strictObject({ readOnly: z.boolean(), production: z.boolean(), journal: z.boolean() });

export const policy: z.ZodType<Policy> = protection.extend({
  scopes: z.array(scope.extend({ access, conventions: conventions.optional() })),
});

export const policyContract = {
  /** Turning the journal off also deletes what it holds of this connection. */
  protect: call(z.strictObject({ connectionId: id, protection })).returns(),
  setAccess: call(z.strictObject({ connectionId: id, scope, access })).returns(),
  setConventions: call(z.strictObject({ target, conventions })).returns(),
};
