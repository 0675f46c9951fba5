import { z } from 'zod';
import { fromBase64 } from '../bson/bytes';
import { BsonNode } from '../bson/node';
import type { CollectionIdentity } from '../editing/identity';
import type { ErrorData } from '../errors';
import { bsonBytes, bsonSequence, draftText, reviewedWriteRequest, target, writeRequest } from './common';
import { call } from './define';
import type { HistoryEntry } from './write-history';

export interface StoredDocuments {
  /** The whole documents that still exist, back to back. */
  bytes: Uint8Array;
  identity: CollectionIdentity;
  /** The reason why this server cannot delete from the collection, if there is one. */
  undeletable?: string;
}

export interface InsertPreview {
  /** A side effect of the insert, which undo would not take back. */
  caveat?: string;
  /** The reason why the insert could not be undone, if there is one. */
  irreversible?: string;
}

export interface WriteResult {
  entry?: HistoryEntry;
  /** The documents that were not written, by their position in the request. */
  failures: { index: number; error: ErrorData }[];
}

export interface SaveResult {
  /** `conflict` and `gone` mean that nothing was written. */
  outcome: 'saved' | 'nothing' | 'conflict' | 'gone';
  /** The document as it is stored now. */
  stored?: Uint8Array;
  entry?: HistoryEntry;
}

function spellsDocument(base64: string): boolean {
  try {
    BsonNode.document(fromBase64(base64)).field('_id');
    return true;
  } catch {
    return false;
  }
}

// The page reads these documents and their ids as it starts, so damage must be found before it gets there.
const documentInBase64 = draftText.refine(spellsDocument, 'Expected a BSON document in base64');

/** An unsaved edit holds the document as it was shown and as it was edited. */
export const unsavedEdit = z.strictObject({
  base: documentInBase64,
  mine: documentInBase64,
  projection: draftText.optional(),
});

/** With `base` the text edits that document. Without it, the text spells documents to insert. */
export const unfinishedText = z.strictObject({
  base: documentInBase64.optional(),
  projection: draftText.optional(),
  text: draftText,
});

export const editingContract = {
  /** Reads the documents again from the primary. Only the ids and shard keys of `documents` are used. */
  read: call(z.strictObject({ target, documents: bsonSequence })).returns<StoredDocuments>(),
  /** `base` is the document as it was shown, and `mine` is that with the changes. */
  save: call(
    reviewedWriteRequest.extend({ base: bsonBytes, mine: bsonBytes, keepsPositions: z.boolean().optional() }),
  ).returns<SaveResult>(),
  /** This call writes nothing. `count` and `bytes` describe the documents to insert. */
  previewInsert: call(
    z.strictObject({ target, count: z.int().min(0), bytes: z.int().min(0) }),
  ).returns<InsertPreview>(),
  /** Where the deployment has transactions, either all the documents are inserted or none is. */
  insert: call(writeRequest.extend({ documents: bsonSequence })).returns<WriteResult>(),
  /** Each document is deleted only if it is still exactly as given. */
  remove: call(reviewedWriteRequest.extend({ documents: bsonSequence })).returns<WriteResult>(),
};
