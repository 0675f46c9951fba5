import { z } from 'zod';
import type { CollectionIdentity } from '../editing/identity';
import { limits } from '../limits';
import { queryParts } from '../query/draft';
import type { SampledField } from '../query/fields';
import { bsonBytes, deadlineMs, draftText, id, target } from './common';
import { call } from './define';

export const wireQuery = z.strictObject({
  filter: bsonBytes,
  projection: bsonBytes.optional(),
  sort: bsonBytes.optional(),
  skip: z.int().min(0).optional(),
  limit: z.int().min(1).optional(),
  collation: bsonBytes.optional(),
  hint: z.union([bsonBytes, z.string().max(1024)]).optional(),
  comment: z.string().max(limits.queryChars).optional(),
  deadlineMs: deadlineMs.optional(),
});
export type WireQuery = z.infer<typeof wireQuery>;

export interface DocumentPage {
  /** BSON documents, back to back. */
  bytes: Uint8Array;
  /** The cursor has no more documents, and is closed. */
  done: boolean;
  elapsedMs: number;
  /** The server that answered. */
  member?: string;
}

/** The first page of a query, which also says how its documents are told apart. */
export interface FirstPage extends DocumentPage {
  /** The identity is absent if it could not be read in time. */
  identity?: CollectionIdentity;
}

export interface DocumentCount {
  value: number;
  exact: boolean;
}

export const queryDraft = z.record(z.enum(queryParts), draftText);

export const resultView = z.enum(['table', 'tree', 'json']);
export type ResultView = z.infer<typeof resultView>;

export const tableLayout = z.strictObject({
  /** Each width is keyed by its column's path as JSON. */
  widths: z.array(z.tuple([z.string(), z.number()])),
  expanded: z.array(z.string()),
});
export type TableLayout = z.infer<typeof tableLayout>;

export const documentsContract = {
  /** The caller names the cursor, so that it can close one whose first page it never saw. */
  find: call(z.strictObject({ cursorId: id, target, query: wireQuery })).returns<FirstPage>(),
  next: call(z.strictObject({ cursorId: id })).returns<DocumentPage>(),
  close: call(z.strictObject({ cursorId: id })).returns(),
  /** Unless `exact` is asked for, this takes an estimate where there is one and gives up early. */
  count: call(z.strictObject({ target, query: wireQuery, exact: z.boolean() })).returns<DocumentCount>(),
  /**
   * This is asked after the first page, which should not wait for it. It returns undefined if the account may not know.
   */
  collectionUuid: call(z.strictObject({ target })).returns<string | undefined>(),
  sampleFields: call(z.strictObject({ target })).returns<SampledField[]>(),
};
