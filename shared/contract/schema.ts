import { z } from 'zod';
import type { Shape } from '../schema/shape';
import { bsonBytes, target } from './common';
import { call } from './define';

export interface SampledSchema {
  /** Its count is the number of documents in the sample. */
  root: Shape;
  /** The sample is every document. */
  whole: boolean;
  /** A very wide or deep sample was not read to its end. */
  cut: boolean;
}

export const schemaContract = {
  sample: call(z.strictObject({ target, filter: bsonBytes.optional() })).returns<SampledSchema>(),
  /** As the server lists them. Nothing if the account may not ask, or the collection is a view. */
  indexes: call(z.strictObject({ target })).returns<Uint8Array[] | undefined>(),
};
