// What a collection tab is doing: its results, its count and its sampled fields. The tab owns them.
import { createStore, type StoreApi } from 'zustand';
import type { Target } from '../../shared/contract/common';
import type { Count, WireQuery } from '../../shared/contract/documents';
import type { CollectionTab } from '../../shared/contract/workspace';
import { errorData, isCancelled, type ErrorData } from '../../shared/errors';
import { compileQuery } from '../../shared/query/compile';
import type { QueryDraft } from '../../shared/query/draft';
import type { SampledField } from '../../shared/query/fields';
import { encodeQuery } from '../../shared/query/wire';
import { connect } from '../connections/actions';
import { findConnection, isOpen, onStateChange } from '../connections/store';
import { call } from '../ipc';
import { notifyFailure } from '../ui/toasts';
import { activeTab, collectionTab, updateTab, useWorkspace } from '../workspace/store';
import { ownedByTabs, type TabOwned } from '../workspace/tab-owned';
import { Results } from './results';

export type CountState =
  { phase: 'none' | 'counting' } | ({ phase: 'known' } & Count) | { phase: 'unknown'; error?: ErrorData };

export class Session implements TabOwned {
  readonly results: Results = new Results();
  readonly count: StoreApi<CountState> = createStore<CountState>(() => ({ phase: 'none' }));
  /** The draft that Run last refused, whose mistakes are shown without waiting for a pause in typing. */
  readonly refused: StoreApi<{ draft?: QueryDraft }> = createStore(() => ({}));
  /** Something has been written since it read. */
  stale: boolean = false;
  #query: WireQuery | undefined;
  #counting: AbortController | undefined;
  #fields: Promise<SampledField[]> | undefined;

  constructor(readonly target: Target) {}

  async run(query: WireQuery, keepPlace: boolean = false): Promise<void> {
    const { target } = this;
    this.#query = query;
    this.stale = false;
    this.#setCount({ phase: 'none' });
    if (
      !(await this.results.run(
        (cursorId, signal) => call('documents.find', { cursorId, target, query }, signal),
        keepPlace,
      ))
    )
      return;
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

  /** Sampled when first needed. A failed sample gives no fields, and is tried again next time. */
  fields(): Promise<SampledField[]> {
    return (this.#fields ??= call('documents.sampleFields', { target: this.target }).catch(() => {
      this.#fields = undefined;
      return [];
    }));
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

  #setCount(state: CountState): void {
    this.#counting?.abort();
    this.count.setState(state, true);
  }
}

export const sessionOf = ownedByTabs((target: Target) => new Session(target));

/** Runs what the tab's query bar holds, after making `changes` to it. Nothing runs while it has a mistake. */
export function runDraft(tabId: string, changes: Partial<QueryDraft> = {}): void {
  const tab = collectionTab(tabId);
  if (!tab) return;
  const { target } = tab;
  const { draft, query, problems } = compileQuery({ ...tab.draft, ...changes }, target.collection);
  const hiddenProblem = Object.keys(problems).some((part) => part !== 'filter');
  if (!query) {
    sessionOf(tab).refused.setState({ draft });
    return updateTab(tab, { draft, optionsOpen: tab.optionsOpen || hiddenProblem });
  }
  const connection = findConnection(target.connectionId);
  if (connection && isOpen(connection)) void sessionOf(tab).run(encodeQuery(query));
  else if (connection?.status.state === 'closed') connect(connection.id);
  updateTab(tab, { draft, applied: draft });
  call('queries.record', { target, draft }).catch(notifyFailure);
}

/** Runs again the query that the results belong to, whatever has been typed since. */
export function runApplied(tabId: string, keepPlace: boolean = false): void {
  const tab = collectionTab(tabId);
  const query = tab && compileQuery(tab.applied, tab.target.collection).query;
  if (query) void sessionOf(tab).run(encodeQuery(query), keepPlace);
}

/** After a write: the tab in front reads again now, and the others when they are next seen. Views count by their database. */
export function rereadTabs(
  { connectionId, database }: { connectionId: string; database?: string },
  exceptId?: string,
): void {
  for (const tab of useWorkspace.getState().tabs) {
    if (tab.kind !== 'collection' || tab.id === exceptId || tab.target.connectionId !== connectionId) continue;
    if (database !== undefined && tab.target.database !== database) continue;
    const session = sessionOf(tab);
    if (isInFront(tab)) runApplied(tab.id, true);
    else session.stale = true;
  }
}

function isInFront(tab: CollectionTab): boolean {
  return (
    activeTab()?.id === tab.id &&
    tab.page === 'documents' &&
    findConnection(tab.target.connectionId)?.status.state === 'connected'
  );
}

function loadActiveTab(): void {
  const tab = activeTab();
  if (tab?.kind !== 'collection' || !isInFront(tab)) return;
  const { stale, results } = sessionOf(tab);
  if (stale || results.store.getState().phase === 'idle') runApplied(tab.id, stale);
}

/** A tab reads when it is first in front with its connection up, and again after an outage failed it. */
export function followTabs(): void {
  useWorkspace.subscribe(loadActiveTab);
  onStateChange(loadActiveTab);
}
