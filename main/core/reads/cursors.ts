import type { AbstractCursor } from 'mongodb';
import type { DocumentPage } from '../../../shared/contract/documents';
import { SextantError } from '../../../shared/errors';
import { perPage, type LoadedPage } from '../ipc/page';
import type { Operation } from '../operations/operation';
import { readBatch, type OpenCursor } from '../operations/raw-batches';

interface CursorState {
  operation: Operation;
  open: OpenCursor;
  cursor?: AbstractCursor<unknown>;
  busy: boolean;
}

/** The open cursors of one page. A cursor closes at its end, on an error, when asked, or with the page. */
export class Cursors {
  readonly #cursors: Map<string, CursorState> = new Map();

  open(id: string, operation: Operation, open: OpenCursor, signal: AbortSignal): Promise<DocumentPage> {
    void this.close(id);
    this.#cursors.set(id, { operation, open, busy: false });
    return this.next(id, signal);
  }

  async next(id: string, signal: AbortSignal): Promise<DocumentPage> {
    const reading = this.#cursors.get(id);
    if (!reading) throw new SextantError('CursorClosed', 'The cursor is closed.', { hint: 'Run the query again.' });
    if (reading.busy) throw new SextantError('InvalidRequest', 'The cursor is already reading a page.');
    const started = performance.now();
    let done = true;
    reading.busy = true;
    try {
      // The work is run again when the server refuses its time limit, and a cursor that has failed gives nothing.
      const begun = reading.cursor;
      const bytes = await reading.operation.run(signal, (scope) => {
        reading.cursor = begun ?? reading.open(scope);
        return readBatch(reading.cursor);
      });
      done = bytes.length === 0 || (reading.cursor?.bufferedCount() === 0 && reading.cursor.id?.isZero() === true);
      return { bytes, done, elapsedMs: performance.now() - started, member: reading.operation.member };
    } finally {
      reading.busy = false;
      if (done && this.#cursors.get(id) === reading) void this.close(id);
    }
  }

  async close(id: string): Promise<void> {
    const reading = this.#cursors.get(id);
    this.#cursors.delete(id);
    await reading?.operation.close(async () => reading.cursor?.close());
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#cursors.keys()].map((id) => this.close(id)));
  }
}

/** Returns the open cursors of a page. Queries and pipelines share them, so that one call pages through either. */
export const cursorsOf: (page: LoadedPage) => Cursors = perPage(
  () => new Cursors(),
  (cursors) => cursors.closeAll(),
);
