import { z } from 'zod';
import { limits } from '../limits';
import { bsonBytes, collectionName, databaseName, draftText, id } from './common';
import { call } from './define';

const scope = z.strictObject({
  connectionId: id,
  database: databaseName.optional(),
  collection: collectionName.optional(),
});
export type WatchScope = z.infer<typeof scope>;

const watch = z.strictObject({
  scope,
  /** A `tail` follows a capped collection and uses `filter`. A `stream` uses the other fields. */
  mode: z.enum(['stream', 'tail']),
  filter: bsonBytes.optional(),
  stages: z.array(bsonBytes).max(limits.stages),
  lookUp: z.boolean(),
  /** The stream starts after the event with this resume token. */
  token: bsonBytes.optional(),
});
export type WatchRequest = z.infer<typeof watch>;

export interface EventBatch {
  /** The events as BSON documents, back to back. */
  events: Uint8Array;
  /** The resume token from which to continue after these events. */
  token?: Uint8Array;
  /** The current problem, while the watch keeps retrying. */
  trouble?: string;
  /** A tail has missed documents. */
  gap?: boolean;
  /** The collection of a tail was dropped or renamed. */
  removed?: boolean;
  /** The server has ended the stream. */
  invalidated?: boolean;
}

export const changesDraft = z.strictObject({
  mode: z.enum(['stream', 'tail']),
  text: draftText,
  lookUp: z.boolean(),
  /** This is the resume token of the last event that was shown, in base64. */
  token: draftText.optional(),
});
export type ChangesDraft = z.infer<typeof changesDraft>;

export const changeStreamsContract = {
  /** Waits up to about a second for events. It first opens the watch, unless the same one is open under this id. */
  next: call(z.strictObject({ id, watch })).returns<EventBatch>(),
  close: call(z.strictObject({ id })).returns(),
};
