import { setTimeout as nextTask } from 'node:timers/promises';
import type { AbstractCursor } from 'mongodb';
import { concatBytes } from '../../shared/bson/bytes';
import type { Page } from '../../shared/contract/documents';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import type { Operation, Scope } from '../operations/operation';

/** Options that make a cursor yield bytes. A bad string must not hide the documents around it. */
export const RAW_BATCHES = { raw: true, enableUtf8Validation: false, batchSize: limits.pageDocuments } as const;

export type OpenCursor = (scope: Scope) => AbstractCursor<unknown>;

/** What one reply from the server holds, up to a page's bound in bytes, but at least one document. */
async function readBatch(cursor: AbstractCursor<unknown>): Promise<Uint8Array> {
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

interface Reading {
  operation: Operation;
  open: OpenCursor;
  cursor?: AbstractCursor<unknown>;
  busy: boolean;
}

/** The open cursors of one page. A cursor closes at its end, on an error, when asked, or with the page. */
export class Cursors {
  readonly #readings: Map<string, Reading> = new Map();

  open(id: string, operation: Operation, open: OpenCursor, signal: AbortSignal): Promise<Page> {
    void this.close(id);
    this.#readings.set(id, { operation, open, busy: false });
    return this.next(id, signal);
  }

  async next(id: string, signal: AbortSignal): Promise<Page> {
    const reading = this.#readings.get(id);
    if (!reading) throw new SextantError('CursorClosed', 'The cursor is closed.', { hint: 'Run the query again.' });
    if (reading.busy) throw new SextantError('InvalidRequest', 'The cursor is already reading a page.');
    const started = performance.now();
    let done = true;
    reading.busy = true;
    try {
      const bytes = await reading.operation.run(signal, (scope) => readBatch((reading.cursor ??= reading.open(scope))));
      done = bytes.length === 0 || (reading.cursor?.bufferedCount() === 0 && reading.cursor.id?.isZero() === true);
      return { bytes, done, elapsedMs: performance.now() - started, member: reading.operation.member };
    } finally {
      reading.busy = false;
      if (done && this.#readings.get(id) === reading) void this.close(id);
    }
  }

  async close(id: string): Promise<void> {
    const reading = this.#readings.get(id);
    this.#readings.delete(id);
    await reading?.operation.close(async () => reading.cursor?.close());
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#readings.keys()].map((id) => this.close(id)));
  }
}
