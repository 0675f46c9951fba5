import { createStore, type StoreApi } from 'zustand';
import { BsonNode } from '../../shared/bson/node';
import type { DocumentPage } from '../../shared/contract/documents';
import { ColumnFinder } from '../../shared/documents/columns';
import { Outline, type OutlineStyle } from '../../shared/documents/outline';
import { cancelled, errorData, isCancelled, type ErrorData } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { call } from '../ipc';
import { newScrollMemory, type ScrollMemory } from '../ui/use-virtual-rows';

/** The state that the views keep for one run's documents. It lasts while the tab is in the background. */
export interface RunViews {
  id: string;
  columns: ColumnFinder;
  outlines: Record<OutlineStyle, Outline>;
  scroll: Record<OutlineStyle | 'table', ScrollMemory>;
}

export interface ResultState {
  phase: 'idle' | 'running' | 'ready' | 'stopped' | 'failed';
  /** The previous run's documents stay while the next one is running. */
  documents: readonly BsonNode[];
  /** The number of earlier documents that were dropped to bound memory. */
  released: number;
  /** `paused` means that the documents are too large to fetch unasked. */
  more: 'none' | 'available' | 'loading' | 'paused' | 'lost';
  error?: ErrorData;
  elapsedMs?: number;
  member?: string;
  views: RunViews;
}

export type OpenResults = (cursorId: string, signal: AbortSignal) => Promise<DocumentPage>;

/** `keyOf` tells one document from another. */
export interface KeepPlace {
  keyOf: (document: BsonNode) => string;
}

/** Says whether each row that both lists have is still the same document. */
function sameRows(before: readonly BsonNode[], after: readonly BsonNode[], { keyOf }: KeepPlace): boolean {
  return after.every((document, row) => keyOf(document) === keyOf(before[row] ?? document));
}

function emptyState(phase: ResultState['phase']): ResultState {
  const views: RunViews = {
    id: crypto.randomUUID(),
    columns: new ColumnFinder(),
    outlines: { tree: new Outline('tree'), json: new Outline('json') },
    scroll: { table: newScrollMemory(), tree: newScrollMemory(), json: newScrollMemory() },
  };
  return { phase, documents: [], released: 0, more: 'none', views };
}

function bytesOf(documents: readonly BsonNode[]): number {
  return documents.reduce((sum, document) => sum + document.byteLength, 0);
}

/** Taking in a large page and drawing it each take about as long as one task should, so they get a task each. */
async function receivePage(arriving: Promise<DocumentPage>, signal: AbortSignal): Promise<DocumentPage> {
  const page = await arriving;
  if (page.bytes.length >= limits.pageBytes) await new Promise((resolve) => setTimeout(resolve));
  if (signal.aborted) throw cancelled();
  return page;
}

/**
 * Counts the documents to drop from the start so that the rest fit. Only whole pages are dropped, because a page's
 * documents share one buffer.
 */
function countToRelease(documents: readonly BsonNode[]): number {
  let count = 0;
  let bytes = bytesOf(documents);
  for (const document of documents) {
    const over = documents.length - count > limits.heldDocuments || bytes > limits.heldBytes;
    if (!over && document.start === 0) break;
    count++;
    bytes -= document.byteLength;
  }
  return count;
}

/** Holds a moving part of one cursor's documents. It reads ahead of the view and forgets what lies far behind. */
export class ResultSet {
  readonly store: StoreApi<ResultState> = createStore(() => emptyState('idle'));
  #cursor: { id: string; controller: AbortController } | undefined;

  /**
   * Resolves with true when the first page is on show. With `keepPlace` the views stay where they are, if the new page
   * reaches that far.
   */
  async run(open: OpenResults, keepPlace?: KeepPlace): Promise<boolean> {
    const cursor = { id: crypto.randomUUID(), controller: new AbortController() };
    const first = open(cursor.id, cursor.controller.signal);
    this.#closeCursor();
    this.#cursor = cursor;
    this.store.setState({ phase: 'running', more: 'none', error: undefined });
    try {
      const page = await receivePage(first, cursor.controller.signal);
      const ready = { ...emptyState('ready'), elapsedMs: page.elapsedMs, member: page.member };
      // Sorting by a column far to the right should leave that column in view.
      const { views, released, documents } = this.store.getState();
      ready.views.scroll.table.left = views.scroll.table.left;
      const next = this.#append(ready, page);
      if (keepPlace && released === 0) {
        // Shards answer in any order. A new id drops the selection, which would otherwise pass to another document.
        const id = sameRows(documents, next.documents, keepPlace) ? views.id : next.views.id;
        next.views = { ...views, id, columns: next.views.columns };
      }
      this.store.setState(next, true);
      return true;
    } catch (error) {
      if (!isCancelled(error)) this.store.setState({ ...emptyState('failed'), error: errorData(error) }, true);
      return false;
    }
  }

  /** Puts documents in the place of those held, after a write. Return undefined to remove a document. */
  replace(now: (document: BsonNode) => BsonNode | undefined): void {
    const { documents: before, views } = this.store.getState();
    const documents = before.flatMap((document) => now(document) ?? []);
    const known = new Set(before);
    views.columns.add(documents.filter((document) => !known.has(document)));
    this.store.setState({ documents });
  }

  /** The view reports the positions of the documents that it shows. */
  show(first: number, last: number): void {
    const { documents, more } = this.store.getState();
    if (more !== 'available' && more !== 'paused') return;
    if (documents.length - last > limits.prefetchDocuments) return;
    if (bytesOf(documents.slice(first)) < limits.prefetchBytes) void this.loadMore();
    else if (more !== 'paused') this.store.setState({ more: 'paused' });
  }

  async loadMore(): Promise<void> {
    const cursor = this.#cursor;
    if (!cursor || this.store.getState().more === 'loading') return;
    this.store.setState({ more: 'loading' });
    try {
      const { signal } = cursor.controller;
      const page = await receivePage(call('documents.next', { cursorId: cursor.id }, signal), signal);
      this.store.setState((state) => this.#append(state, page));
    } catch (error) {
      if (!isCancelled(error)) this.store.setState({ more: 'lost', error: errorData(error) });
    }
  }

  /** Ends what the server is doing for this cursor. Pages that have arrived stay. */
  stop(): void {
    const { phase, more } = this.store.getState();
    if (phase !== 'running' && more !== 'loading') return;
    this.#closeCursor();
    if (phase === 'running') this.store.setState(emptyState('stopped'), true);
    else this.store.setState({ more: 'lost' });
  }

  reset(): void {
    this.#closeCursor();
    this.store.setState(emptyState('idle'), true);
  }

  #append(state: ResultState, page: DocumentPage): ResultState {
    const arrived = BsonNode.sequence(page.bytes);
    state.views.columns.add(arrived);
    if (page.done) this.#cursor = undefined;
    const all = [...state.documents, ...arrived];
    const dropped = countToRelease(all);
    return {
      ...state,
      documents: all.slice(dropped),
      released: state.released + dropped,
      more: page.done ? 'none' : 'available',
    };
  }

  #closeCursor(): void {
    if (!this.#cursor) return;
    this.#cursor.controller.abort();
    void call('documents.close', { cursorId: this.#cursor.id });
    this.#cursor = undefined;
  }
}
