// This file holds each tab's unsaved edits. They are stored with the tab too, so that they survive a crash, unless they
// are large.
import { createStore, useStore } from 'zustand';
import { fromBase64, toBase64 } from '../../../shared/bson/bytes';
import { BsonNode } from '../../../shared/bson/node';
import { sameNode } from '../../../shared/bson/splice';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import {
  changedShardKey,
  documentKey,
  pathsBesideId,
  UNSHARDED,
  type CollectionIdentity,
} from '../../../shared/editing/identity';
import { mergeEdit, type Edit, type MergeSide } from '../../../shared/editing/merge';
import type { ErrorData } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { tabMemory } from '../../core/tabs/tab-memory';
import { collectionTab, updateTab } from '../../core/tabs/tab-store';
import { querySessionOf } from './query-session';

export interface PendingEdit extends Edit {
  /** The text of the projection that `base` was read with. It is empty for a whole document. */
  projection: string;
  /** The UUID of the collection that the edit was begun in. It is not kept on disk. */
  uuid?: string;
  /** The reason why the last save of this edit failed. */
  error?: ErrorData;
}

/** Each edit is under the `keyIn` of its document. */
export type PendingEdits = ReadonlyMap<string, PendingEdit>;

/** The text of a new document or, with `base`, the edited text of that document. */
export interface TextDraft {
  base?: BsonNode;
  /** `base` as it was without the unsaved edits. It is not kept on disk. */
  stored?: BsonNode;
  projection?: string;
  text: string;
}

interface UnsavedState {
  /** The facts that tell the tab's documents apart. They are absent until the server has given them. */
  identity?: CollectionIdentity;
  edits: PendingEdits;
  /** These edits were sent and never answered. Discarding one does not take it off this list. */
  inDoubt: readonly PendingEdit[];
  /** Each text is under the `keyIn` of its document; the text for new documents is under the empty key. */
  texts: ReadonlyMap<string, TextDraft>;
  /**
   * The state that each edit replaced, latest last. The steps are forgotten when edits are saved, discarded or merged.
   */
  steps: readonly PendingEdit[];
}

/** The views show an edited document in the place of the one that was read, and the edit may be of its shard key. */
const originals = new WeakMap<BsonNode, BsonNode>();

/** Returns the document that this one was edited from, or the document itself. */
export function originalOf(document: BsonNode): BsonNode {
  return originals.get(document) ?? document;
}

function noteOriginal({ base, mine }: Edit): void {
  originals.delete(base);
  if (mine !== base) originals.set(mine, base);
}

/** Until the shard key is known, two documents may seem to be one. Both are kept, the second under a longer key. */
function toUniqueKeyMap<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T> {
  const map = new Map<string, T>();
  for (const item of items) map.set(map.has(keyOf(item)) ? `${keyOf(item)} ${map.size}` : keyOf(item), item);
  return map;
}

function keyedBy(
  identity: CollectionIdentity,
  edits: Iterable<PendingEdit>,
  texts: Iterable<TextDraft>,
): Pick<UnsavedState, 'edits' | 'texts'> {
  return {
    edits: toUniqueKeyMap(edits, ({ base }) => documentKey(base, identity)),
    texts: toUniqueKeyMap(texts, ({ base }) => (base ? documentKey(originalOf(base), identity) : '')),
  };
}

function restoreUnsaved({ edits: keptEdits = [], texts = [] }: Pick<CollectionTab, 'edits' | 'texts'>): UnsavedState {
  const read = (base64: string): BsonNode => BsonNode.document(fromBase64(base64));
  const edits = keptEdits.map(({ base, mine, projection = '' }) => ({
    base: read(base),
    mine: read(mine),
    projection,
  }));
  edits.forEach(noteOriginal);
  const drafts = texts.map(({ base, ...draft }): TextDraft => ({
    ...draft,
    base: base === undefined ? undefined : read(base),
  }));
  return { ...keyedBy(UNSHARDED, edits, drafts), inDoubt: [], steps: [] };
}

const unsavedStoreOf = tabMemory(({ id }) => createStore<UnsavedState>(() => restoreUnsaved(collectionTab(id) ?? {})));

export function unsavedOf(tabId: string): UnsavedState {
  return unsavedStoreOf({ id: tabId }).getState();
}

export function useUnsaved(tabId: string): UnsavedState {
  return useStore(unsavedStoreOf({ id: tabId }));
}

/** Returns the function that stops listening. */
export function onUnsavedChange(tabId: string, listener: () => void): () => void {
  return unsavedStoreOf({ id: tabId }).subscribe(listener);
}

export function identityIn(tabId: string): CollectionIdentity {
  return unsavedOf(tabId).identity ?? UNSHARDED;
}

/** Returns the key of a document on show in the tab, edited or not. */
export function keyIn(tabId: string, document: BsonNode): string {
  return documentKey(originalOf(document), identityIn(tabId));
}

export function pendingEditOf(tabId: string, document: BsonNode): PendingEdit | undefined {
  return unsavedOf(tabId).edits.get(keyIn(tabId, document));
}

function publish(tabId: string, unsaved: UnsavedState): void {
  unsavedStoreOf({ id: tabId }).setState(unsaved, true);
}

export function learnIdentity(tabId: string, identity: CollectionIdentity): void {
  if (!collectionTab(tabId)) return;
  const unsaved = unsavedOf(tabId);
  if (unsaved.identity && pathsBesideId(unsaved.identity).join('\0') === pathsBesideId(identity).join('\0')) return;
  publish(tabId, { ...unsaved, identity, ...keyedBy(identity, unsaved.edits.values(), unsaved.texts.values()) });
}

/** A text that was begun on an edited shard key is kept with the document as it was read, or it would name another. */
function keptBaseOf(base: BsonNode, identity: CollectionIdentity): BsonNode {
  return changedShardKey(originalOf(base), base, identity).length > 0 ? originalOf(base) : base;
}

function updateUnsaved(tabId: string, changes: Partial<UnsavedState>): void {
  const tab = collectionTab(tabId);
  if (!tab) return;
  const unsaved = { ...unsavedOf(tabId), ...changes };
  publish(tabId, unsaved);
  const identity = unsaved.identity ?? UNSHARDED;
  let room = limits.keptEditBytes;
  const takeRoom = (size: number): boolean => {
    if (size > room) return false;
    room -= size;
    return true;
  };
  updateTab(tab, {
    edits: [...unsaved.edits.values()]
      .filter(({ base, mine }) => takeRoom(base.byteLength + mine.byteLength))
      .map(({ base, mine, projection }) => ({ base: toBase64(base.raw), mine: toBase64(mine.raw), projection })),
    texts: [...unsaved.texts.values()]
      .filter(({ base, text }) => takeRoom((base?.byteLength ?? 0) + text.length))
      .map(({ base, projection, text }) => ({
        projection,
        text,
        base: base && toBase64(keptBaseOf(base, identity).raw),
      })),
  });
}

function withEntry<T>(map: ReadonlyMap<string, T>, key: string, value: T | undefined): Map<string, T> {
  const next = new Map(map);
  if (value === undefined) next.delete(key);
  else next.set(key, value);
  return next;
}

/** An edit that changes nothing is dropped. */
function withEdit(edits: PendingEdits, key: string, edit: PendingEdit): PendingEdits {
  return withEntry(edits, key, sameNode(edit.base, edit.mine) ? undefined : edit);
}

function latestSteps(steps: readonly PendingEdit[]): PendingEdit[] {
  let room = limits.selectionBytes;
  const lastDropped = steps.findLastIndex(({ mine }) => {
    room -= mine.byteLength;
    return room < 0;
  });
  return steps.slice(lastDropped + 1).slice(-limits.undoSteps);
}

export function putEdit(tabId: string, made: PendingEdit): void {
  const { edits, steps } = unsavedOf(tabId);
  const tab = collectionTab(tabId);
  const edit = {
    ...made,
    uuid: made.uuid ?? pendingEditOf(tabId, made.base)?.uuid ?? (tab && querySessionOf(tab).uuid),
  };
  noteOriginal(edit);
  const key = keyIn(tabId, edit.base);
  if (!edits.has(key) && edits.size >= limits.pendingEdits)
    throw new RangeError(
      `At most ${limits.pendingEdits} documents can have unsaved changes. Save or discard some first.`,
    );
  const before = edits.get(key) ?? { ...edit, mine: edit.base };
  const added = sameNode(before.mine, edit.mine) ? [] : [before];
  updateUnsaved(tabId, {
    edits: withEdit(edits, key, edit),
    steps: sameNode(before.base, edit.base) ? latestSteps([...steps, ...added]) : [],
  });
}

/**
 * A text that was begun on top of an edit still contains that edit once it is gone, and so must count it as a change.
 */
function withoutEdit(
  draft: TextDraft | undefined,
  from: BsonNode,
  to: BsonNode,
  inDoubt: MergeSide,
): TextDraft | undefined {
  if (!draft?.base) return draft;
  const { merged } = mergeEdit({ base: from, mine: to }, draft.base, () => inDoubt);
  if (merged !== originalOf(draft.base)) originals.set(merged, originalOf(draft.base));
  return { ...draft, base: merged };
}

/** Takes back the latest change that is not saved yet. */
export function takeBackEdit(tabId: string): void {
  const { edits, texts, steps } = unsavedOf(tabId);
  const before = steps.at(-1);
  if (!before) return;
  const key = keyIn(tabId, before.base);
  const now = edits.get(key)?.mine ?? before.base;
  updateUnsaved(tabId, {
    edits: withEdit(edits, key, before),
    texts: withEntry(texts, key, withoutEdit(texts.get(key), now, before.mine, 'theirs')),
    steps: steps.slice(0, -1),
  });
}

export function dropEdit(tabId: string, document: BsonNode): void {
  updateUnsaved(tabId, { edits: withEntry(unsavedOf(tabId).edits, keyIn(tabId, document), undefined), steps: [] });
}

export function discardEdits(tabId: string, discarded: Iterable<PendingEdit>): void {
  const edits = new Map(unsavedOf(tabId).edits);
  const texts = new Map(unsavedOf(tabId).texts);
  for (const { base, mine } of discarded) {
    const key = keyIn(tabId, base);
    const text = texts.get(key);
    const draft = text?.stored ? { ...text, base: text.stored } : withoutEdit(text, mine, base, 'mine');
    edits.delete(key);
    if (draft) texts.set(key, draft);
  }
  updateUnsaved(tabId, { edits, texts, steps: [] });
}

/** Notes that the edit was sent and never answered. */
export function markUnanswered(tabId: string, edit: PendingEdit): void {
  updateUnsaved(tabId, { inDoubt: [...unsavedOf(tabId).inDoubt, edit] });
}

/** The edit is now stored. Changes that were made to its document since it was sent stay unsaved. */
export function markSaved(tabId: string, { base, mine }: Edit): void {
  const newer = pendingEditOf(tabId, base);
  // The edited document is now the stored one.
  originals.delete(mine);
  if (!newer || !(sameNode(newer.mine, mine) || sameNode(newer.base, base))) return;
  dropEdit(tabId, base);
  if (!sameNode(newer.mine, mine)) putEdit(tabId, { ...newer, base: mine });
}

export function recordSaveOutcome(tabId: string, edit: PendingEdit, saved: boolean): void {
  if (saved) markSaved(tabId, edit);
  updateUnsaved(tabId, { inDoubt: unsavedOf(tabId).inDoubt.filter((other) => other !== edit) });
}

export function putText(tabId: string, key: string, draft: TextDraft | undefined): void {
  updateUnsaved(tabId, { texts: withEntry(unsavedOf(tabId).texts, key, draft) });
}

export function hasUnsaved(tabId: string): boolean {
  const { edits, texts } = unsavedOf(tabId);
  return edits.size + texts.size > 0;
}

/** Returns true if the tab has changes that are too large to be stored with it. */
export function hasEditsTooLargeToStore({ id, edits: kept = [], texts: keptTexts = [] }: CollectionTab): boolean {
  const { edits, texts } = unsavedOf(id);
  return edits.size + texts.size > kept.length + keptTexts.length;
}
