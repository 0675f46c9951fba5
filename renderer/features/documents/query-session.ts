// This file holds what a collection tab is doing: its results, its count and its sampled fields. The tab owns them.
import { createStore, type StoreApi } from 'zustand';
import type { DocumentCount, WireQuery } from '../../../shared/contract/documents';
import type { CollectionIdentity } from '../../../shared/editing/identity';
import { errorData, isCancelled, type ErrorData } from '../../../shared/errors';
import type { QueryDraft } from '../../../shared/query/draft';
import type { SampledField } from '../../../shared/query/fields';
import type { Target } from '../../../shared/query/target';
import { tabMemory } from '../../core/tabs/tab-memory';
import { call } from '../../ipc';
import { ResultSet, type KeepPlace, type OpenResults } from '../../results/result-set';

export type CountState =
  { phase: 'none' | 'counting' } | ({ phase: 'known' } & DocumentCount) | { phase: 'unknown'; error?: ErrorData };

export class QuerySession {
  readonly results: ResultSet = new ResultSet();
  readonly count: StoreApi<CountState> = createStore<CountState>(() => ({ phase: 'none' }));
  /** The draft that Run last refused, whose mistakes are shown without waiting for a pause in typing. */
  readonly refused: StoreApi<{ draft?: QueryDraft }> = createStore(() => ({}));
  /** Something has been written since the results were read. */
  stale: boolean = false;
  /** The UUID of the collection that the results came from, once that is known. */
  uuid: string | undefined;
  #query: WireQuery | undefined;
  #counting: AbortController | undefined;
  #fields: Promise<SampledField[]> | undefined;

  constructor(readonly target: Target) {}

  /** `onIdentity` learns how the documents are told apart before any of them is shown. */
  async run(
    query: WireQuery,
    onIdentity: (identity: CollectionIdentity) => void,
    keepPlace?: KeepPlace,
  ): Promise<void> {
    const { target } = this;
    this.#query = query;
    this.stale = false;
    this.#setCount({ phase: 'none' });
    const open: OpenResults = async (cursorId, signal) => {
      const { identity, ...page } = await call('documents.find', { cursorId, target, query }, signal);
      if (identity) onIdentity(identity);
      return page;
    };
    if (!(await this.results.run(open, keepPlace))) return;
    void this.#learnUuid(query);
    const { more, documents } = this.results.store.getState();
    const sawEveryMatch = more === 'none' && !query.skip && documents.length < (query.limit ?? Infinity);
    if (sawEveryMatch) this.#setCount({ phase: 'known', value: documents.length, exact: true });
    else await this.countMatches(false);
  }

  async countMatches(exact: boolean): Promise<void> {
    if (!this.#query) return;
    this.#setCount({ phase: 'counting' });
    this.#counting = new AbortController();
    try {
      const count = await call(
        'documents.count',
        { target: this.target, query: this.#query, exact },
        this.#counting.signal,
      );
      this.#setCount({ phase: 'known', ...count });
    } catch (error) {
      if (!isCancelled(error)) this.#setCount({ phase: 'unknown', error: errorData(error) });
    }
  }

  /** The fields are sampled when first needed. A failed sample gives no fields, and is tried again next time. */
  fields(): Promise<SampledField[]> {
    this.#fields ??= call('documents.sampleFields', { target: this.target }).catch(() => {
      this.#fields = undefined;
      return [];
    });
    return this.#fields;
  }

  stop(): void {
    this.results.stop();
    if (this.count.getState().phase === 'counting') this.#setCount({ phase: 'unknown' });
  }

  reset(): void {
    this.results.reset();
    this.#setCount({ phase: 'none' });
    this.#fields = undefined;
  }

  reconnected(): void {
    const { phase, error } = this.results.store.getState();
    if (phase === 'failed' && error?.transient) this.reset();
  }

  async #learnUuid(query: WireQuery): Promise<void> {
    this.uuid = undefined;
    const uuid = await call('documents.collectionUuid', { target: this.target }).catch(() => undefined);
    if (this.#query === query) this.uuid = uuid;
  }

  #setCount(state: CountState): void {
    this.#counting?.abort();
    this.count.setState(state, true);
  }
}

export const querySessionOf = tabMemory(({ target }: { id: string; target: Target }) => new QuerySession(target), {
  reset: (session) => session.reset(),
  reconnected: (session) => session.reconnected(),
});
