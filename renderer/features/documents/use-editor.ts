import { CopyPlus, FilePen, Trash2 } from 'lucide-react';
import { useCallback, useMemo } from 'react';
import type { BsonNode } from '../../../shared/bson/node';
import { sameNode } from '../../../shared/bson/splice';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { diffDocuments, type Difference } from '../../../shared/editing/diff';
import { documentKey, type CollectionIdentity } from '../../../shared/editing/identity';
import { startsWith } from '../../../shared/editing/projection';
import { carryEdit } from '../../../shared/editing/save';
import { limits } from '../../../shared/limits';
import { plural } from '../../../shared/quantities';
import { collectionTab } from '../../core/tabs/tab-store';
import type { DocumentEditor } from '../../results/document-editor';
import { cloneDocument, deleteDocuments, editAsText } from './edit-dialogs';
import { conventionsFor, projectionOf, whyRowsAreReadOnly } from './edit-rules';
import { editValue, fieldActions, removeField } from './field-actions';
import {
  originalOf,
  identityIn,
  putEdit,
  unsavedOf,
  useUnsaved,
  type PendingEdits,
  type PendingEdit,
} from './unsaved-edits';

const keys = new WeakMap<BsonNode, { identity: CollectionIdentity; key: string }>();

/** Each cell in view asks for its document's key, so that is worked out once. */
function keyOf(tabId: string, document: BsonNode): string {
  const original = originalOf(document);
  const identity = identityIn(tabId);
  const known = keys.get(original);
  const key = known?.identity === identity ? known.key : documentKey(original, identity);
  keys.set(original, { identity, key });
  return key;
}

const differences = new WeakMap<PendingEdit, Difference[]>();

/**
 * The mark comes from the diff and not from the position, because taking one element out of an array does not change
 * those after it.
 */
function markOf(tabId: string, edits: PendingEdits, document: BsonNode, path: readonly string[]): string | undefined {
  const edit = edits.size > 0 ? edits.get(keyOf(tabId, document)) : undefined;
  if (!edit) return undefined;
  if (edit.error?.fields?.some((field) => startsWith(field.path, path))) return 'refused';
  const all = differences.get(edit) ?? diffDocuments(edit.base, edit.mine, limits.diffRows);
  differences.set(edit, all);
  const now = document.at(path);
  if (!now) return edit.base.at(path) && 'removed';
  const around = all.find(
    ({ kind, path: changed }) => kind !== 'removed' && kind !== 'reordered' && startsWith(path, changed),
  );
  if (around) return around.kind === 'changed' ? 'edited' : 'new';
  const inside = all.some(
    ({ kind, path: changed }) =>
      changed.length >= path.length + Number(kind === 'removed') && startsWith(changed, path),
  );
  return inside || (all.length >= limits.diffRows && !sameNode(edit.base.at(path), now)) ? 'edited' : undefined;
}

/**
 * Edits are carried only onto whole documents, because a projected row cannot say whether a field is gone or hidden.
 */
function carryEdits(tabId: string, documents: readonly BsonNode[]): void {
  const tab = collectionTab(tabId);
  const { edits, identity } = unsavedOf(tabId);
  if (!tab || !identity || edits.size === 0 || !projectionOf(tab).showsAll) return;
  for (const document of documents) {
    const edit = edits.get(keyOf(tabId, document));
    const carried = edit && !sameNode(edit.base, document) && carryEdit(edit, document, conventionsFor(tab));
    // An edit that is stored already stays, for the review to say so.
    if (carried && !sameNode(carried.base, carried.mine)) putEdit(tabId, { ...edit, ...carried, projection: '' });
  }
}

export function useEditor(shown: CollectionTab): DocumentEditor {
  const { id } = shown;
  const { edits } = useUnsaved(id);
  const reread = useCallback((documents: readonly BsonNode[]) => carryEdits(id, documents), [id]);
  return useMemo(() => {
    // The tab is read afresh, so that typing in its query does not redraw the documents.
    const withTab = <T>(act: (tab: CollectionTab) => T): T | undefined => {
      const tab = collectionTab(id);
      return tab && act(tab);
    };
    return {
      overlay: (documents) =>
        edits.size === 0 ? documents : documents.map((document) => edits.get(keyOf(id, document))?.mine ?? document),
      reread,
      mark: (document, path) => markOf(id, edits, document, path),
      edit: (spot) =>
        withTab((tab) => (spot.path.length === 0 ? editAsText(tab, spot.document) : editValue(tab, spot))),
      editText: (document) => withTab((tab) => editAsText(tab, document)),
      removeField: (place) => withTab((tab) => removeField(tab, place)),
      removeDocuments: (documents) => withTab((tab) => deleteDocuments(tab, documents)),
      actions: (spot, selected) => {
        const tab = collectionTab(id);
        if (!tab || whyRowsAreReadOnly(tab)) return [];
        const removal = `Delete ${selected.length === 1 ? 'document' : plural(selected.length, 'document')}…`;
        return [
          ...fieldActions(tab, spot),
          [
            { label: 'Edit document as text…', icon: FilePen, run: () => editAsText(tab, spot.document) },
            { label: 'Clone document…', icon: CopyPlus, run: () => cloneDocument(tab, spot.document) },
            { label: removal, icon: Trash2, run: () => deleteDocuments(tab, selected) },
          ],
        ];
      },
    };
  }, [id, edits, reread]);
}
