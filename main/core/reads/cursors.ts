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

/** Holds the open cursors of one page. A cursor closes at its end, on an error, when asked, or with the page. */
export class Cursors {
  readonly #cursors: Map<string, CursorState> = new Map();

  open(id: string, operation: Operation, open: OpenCursor, signal: AbortSignal): Promise<DocumentPage> {
    void this.close(id);
    this.#cursors.set(id, { operation, open, busy: false });
    return this.next(id, signal);
  }

  async next(id: string, signal: AbortSignal): Promise<DocumentPage> {
    const state = this.#cursors.get(id);
    if (!state) throw new SextantError('CursorClosed', 'The cursor is closed.', { hint: 'Run the query again.' });
    if (state.busy) throw new SextantError('InvalidRequest', 'The cursor is already reading a page.');
    const started = performance.now();
    let done = true;
    state.busy = true;
    try {
      // The work is run again when the server refuses its time limit, and a cursor that has failed gives nothing.
      const begun = state.cursor;
      const bytes = await state.operation.run(signal, (scope) => {
        state.cursor = begun ?? state.open(scope);
        return readBatch(state.cursor);
      });
      done = bytes.length === 0 || (state.cursor?.bufferedCount() === 0 && state.cursor.id?.isZero() === true);
      return { bytes, done, elapsedMs: performance.now() - started, member: state.operation.member };
    } finally {
      state.busy = false;
      if (done && this.#cursors.get(id) === state) void this.close(id);
    }
  }

  async close(id: string): Promise<void> {
    const state = this.#cursors.get(id);
    this.#cursors.delete(id);
    await state?.operation.close(async () => state.cursor?.close());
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
