import { CopyPlus, FilePen, Trash2 } from 'lucide-react';
import { useMemo } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { sameNode } from '../../shared/bson/splice';
import type { CollectionTab } from '../../shared/contract/workspace';
import { idKey } from '../../shared/editing/identity';
import { startsWith } from '../../shared/editing/projection';
import { plural } from '../../shared/quantities';
import type { DocumentEditor } from '../documents/editor';
import { collectionTab } from '../workspace/store';
import { cloneDocument, deleteDocuments, editAsText } from './dialogs';
import { editValue, fieldActions, removeField } from './field-actions';
import { whyLocked } from './rules';
import { useUnsaved, type Edits } from './store';

const keys = new WeakMap<BsonNode, string>();

function keyOf(document: BsonNode): string {
  const key = keys.get(document) ?? idKey(document);
  keys.set(document, key);
  return key;
}

function markOf(edits: Edits, document: BsonNode, path: readonly string[]): string | undefined {
  const edit = edits.size > 0 ? edits.get(keyOf(document)) : undefined;
  if (!edit) return undefined;
  if (edit.error?.fields?.some((field) => startsWith(field.path, path))) return 'refused';
  const [old, now] = [edit.base.at(path), document.at(path)];
  return sameNode(old, now) ? undefined : !old ? 'new' : now ? 'edited' : 'removed';
}

export function useEditor(shown: CollectionTab): DocumentEditor {
  const { id } = shown;
  const { edits } = useUnsaved(id);
  return useMemo(() => {
    // The tab is read afresh, so that typing in its query does not redraw the documents.
    const withTab = <T>(act: (tab: CollectionTab) => T): T | undefined => {
      const tab = collectionTab(id);
      return tab && act(tab);
    };
    return {
      overlay: (documents) =>
        edits.size === 0 ? documents : documents.map((document) => edits.get(keyOf(document))?.mine ?? document),
      mark: (document, path) => markOf(edits, document, path),
      edit: (spot) =>
        withTab((tab) => (spot.path.length === 0 ? editAsText(tab, spot.document) : editValue(tab, spot))),
      editText: (document) => withTab((tab) => editAsText(tab, document)),
      removeField: (place) => withTab((tab) => removeField(tab, place)),
      removeDocuments: (documents) => withTab((tab) => deleteDocuments(tab, documents)),
      actions: (spot, selected) => {
        const tab = collectionTab(id);
        if (!tab || whyLocked(tab)) return [];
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
  }, [id, edits]);
}
