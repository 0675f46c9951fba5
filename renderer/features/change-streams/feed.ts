import { createStore, type StoreApi } from 'zustand';
import { toBase64 } from '../../../shared/bson/bytes';
import { BsonNode } from '../../../shared/bson/node';
import { explainInvalidation, operationTypeOf } from '../../../shared/change-streams/event';
import type { EventBatch, WatchRequest } from '../../../shared/contract/change-streams';
import type { Tab } from '../../../shared/contract/tabs/kinds';
import { errorData, isCancelled, type ErrorData } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { namespaceOf } from '../../../shared/query/target';
import { tabMemory } from '../../core/tabs/tab-memory';
import { onTabRenamed } from '../../core/tabs/tab-renames';
import { call } from '../../ipc';

export interface FeedEvent {
  /** Events are counted from 1. */
  number: number;
  node: BsonNode;
}

interface FeedState {
  phase: 'paused' | 'opening' | 'watching';
  /** The events, newest first. */
  events: FeedEvent[];
  seen: number;
  trouble?: string;
  notice?: string;
  error?: ErrorData;
}

const EMPTY: FeedState = {
  phase: 'paused',
  events: [],
  seen: 0,
  trouble: undefined,
  notice: undefined,
  error: undefined,
};
const FRAME_MS = 100;
const SAVE_MS = 1000;
const IDLE_SAVE_MS = 60_000;
const GAP = 'Some documents were overwritten before they could be read.';
const REMOVED = 'The collection was dropped or renamed. The tail goes on with whatever takes its name.';

function withinLimits(events: FeedEvent[]): FeedEvent[] {
  let bytes = 0;
  const over = events.findIndex(({ node }, index) => {
    bytes += node.byteLength;
    return bytes > limits.changeBytes || index >= limits.changeEvents;
  });
  return over > 0 ? events.slice(0, over) : events;
}

/** A feed collects a tab's events. It goes on while another tab is in front. */
export class Feed {
  readonly store: StoreApi<FeedState> = createStore(() => EMPTY);
  #running: AbortController | undefined;

  /** `remember` is given the token of the last event that is in the list, as base64. */
  start(watch: WatchRequest, remember: (token: string) => void): void {
    this.pause();
    this.#running = new AbortController();
    this.store.setState({ phase: 'opening', error: undefined, notice: undefined });
    void this.#follow(watch, remember, this.#running.signal);
  }

  pause(): void {
    this.#running?.abort();
    this.store.setState({ phase: 'paused', trouble: undefined });
  }

  clear(): void {
    this.store.setState({ events: [], seen: 0, notice: undefined, error: undefined });
  }

  /** Keeps the events of a feed that a rename has ended, and says why no more come. */
  takeOver(ended: Feed, from: string, to: string): void {
    const { phase, events, seen } = ended.store.getState();
    if (phase === 'paused' && seen === 0) return;
    const notice = `${from} was renamed to ${to}, which ended this feed. Start it again to see what happens under the new name.`;
    this.store.setState({ events, seen, notice });
  }

  async #follow(watch: WatchRequest, remember: (token: string) => void, signal: AbortSignal): Promise<void> {
    const id = crypto.randomUUID();
    let token = watch.token;
    let savedAt = 0;
    let unsaved = false;
    const save = (): void => {
      if (token) remember(toBase64(token));
      savedAt = Date.now();
      unsaved = false;
    };
    // The token is saved as soon as the feed is paused, so that a Resume straight after it finds the token.
    signal.addEventListener('abort', save);
    try {
      while (!signal.aborted) {
        const batch = await call('changeStreams.next', { id, watch }, signal);
        token = batch.token ?? token;
        unsaved ||= batch.events.length > 0;
        this.#take(batch);
        if (Date.now() - savedAt > (unsaved ? SAVE_MS : IDLE_SAVE_MS)) save();
        if (batch.invalidated) this.pause();
        await new Promise((resolve) => setTimeout(resolve, FRAME_MS));
      }
    } catch (error) {
      if (isCancelled(error) && signal.aborted) return;
      this.pause();
      this.store.setState({ error: errorData(error) });
    } finally {
      void call('changeStreams.close', { id });
    }
  }

  #take({ events: bytes, trouble, gap, removed, invalidated }: EventBatch): void {
    const state = this.store.getState();
    const fresh = BsonNode.sequence(bytes).map((node, index) => ({ node, number: state.seen + index + 1 }));
    const events = fresh.length > 0 ? withinLimits([...fresh.toReversed(), ...state.events]) : state.events;
    let { notice } = state;
    if (gap) notice = GAP;
    if (removed) notice = REMOVED;
    if (invalidated)
      notice = explainInvalidation(events.find(({ node }) => operationTypeOf(node) !== 'invalidate')?.node);
    if (fresh.length > 0 || state.phase !== 'watching' || trouble !== state.trouble || notice !== state.notice)
      this.store.setState({ phase: 'watching', events, seen: state.seen + fresh.length, trouble, notice });
  }
}

// After an outage the main process goes on from its token by itself, so a reconnection needs nothing here.
export const feedOf = tabMemory(() => new Feed(), { reset: (feed) => feed.pause() });

function watchedName(tab: Tab): string {
  if (tab.kind === 'collection') return namespaceOf(tab.target);
  return tab.kind === 'database' ? tab.database : '';
}

onTabRenamed((before, after) => {
  feedOf(after).takeOver(feedOf(before), watchedName(before), watchedName(after));
});
