import { z } from 'zod';
import { limits } from '../limits';
import { bsonBytes, collectionName, databaseName, id } from './common';
import { call } from './define';

const scope = z.strictObject({
  connectionId: id,
  database: databaseName.optional(),
  collection: collectionName.optional(),
});
export type WatchScope = z.infer<typeof scope>;

const watch = z.strictObject({
  scope,
  /** `tail` follows a capped collection, and takes the `filter`. A stream takes the rest. */
  mode: z.enum(['stream', 'tail']),
  filter: bsonBytes.optional(),
  stages: z.array(bsonBytes).max(limits.stages),
  lookUp: z.boolean(),
  /** It starts after the event with this token. */
  token: bsonBytes.optional(),
});
export type Watch = z.infer<typeof watch>;

export interface ChangeBatch {
  /** Back to back. */
  events: Uint8Array;
  /** Where to go on from, once these have been taken. */
  token?: Uint8Array;
  /** What is wrong just now. It keeps trying. */
  trouble?: string;
  /** A tail has missed documents. */
  gap?: boolean;
  /** The collection of a tail was dropped or renamed. */
  removed?: boolean;
  /** The server has ended the stream. */
  invalidated?: boolean;
}

export const changeContract = {
  /** Opens the watch if it is not the one that is open under the id, and waits up to about a second. */
  next: call(z.strictObject({ id, watch })).returns<ChangeBatch>(),
  close: call(z.strictObject({ id })).returns(),
};
