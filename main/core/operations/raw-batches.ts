// These functions read documents as the bytes that the server sent.
import { setTimeout as nextTask } from 'node:timers/promises';
import type { AbstractCursor } from 'mongodb';
import { concatBytes } from '../../../shared/bson/bytes';
import { limits } from '../../../shared/limits';
import type { Scope } from './operation';

/** These options make a cursor yield bytes. A bad string must not hide the documents around it. */
export const RAW_BATCHES = { raw: true, enableUtf8Validation: false, batchSize: limits.pageDocuments } as const;

export type OpenCursor = (scope: Scope) => AbstractCursor<unknown>;

/** Reads the documents of one reply from the server, up to a page's limit in bytes, but at least one document. */
export async function readBatch(cursor: AbstractCursor<unknown>): Promise<Uint8Array> {
  const documents: Uint8Array[] = [];
  let size = 0;
  let more = await cursor.hasNext();
  while (more) {
    const [document] = cursor.readBufferedDocuments(1) as [Uint8Array];
    documents.push(document);
    size += document.length;
    more = size < limits.pageBytes && cursor.bufferedCount() > 0;
  }
  // Reading a large page and sending it are each about as long as one task should be.
  if (size >= limits.pageBytes) await nextTask();
  // Raw documents are views of the whole reply, and IPC would send all of it.
  return concatBytes(documents);
}

export async function readOnce(cursor: AbstractCursor<unknown>): Promise<Uint8Array> {
  try {
    return await readBatch(cursor);
  } finally {
    await cursor.close();
  }
}
