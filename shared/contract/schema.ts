import { z } from 'zod';
import type { FieldSummary } from '../schema/shape';
import { bsonBytes, target } from './common';
import { call } from './define';

export interface SampledSchema {
  /** The root's count is the number of documents in the sample. */
  root: FieldSummary;
  /** The sample is every document. */
  whole: boolean;
  /** A very wide or deep sample was not read to its end. */
  cut: boolean;
}

export const schemaContract = {
  sample: call(z.strictObject({ target, filter: bsonBytes.optional() })).returns<SampledSchema>(),
  /** Returns the indexes as the server lists them, or undefined for a view or if the account may not ask. */
  indexes: call(z.strictObject({ target })).returns<Uint8Array[] | undefined>(),
};
