import { Plus, Table2, Workflow } from 'lucide-react';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { namespaceOf } from '../../../shared/query/target';
import { clip } from '../../../shared/syntax/preview';
import { tabCommands } from '../../core/registry/command';
import { registerFeature } from '../../core/registry/registry';
import { defineTabKind, type TabAppearance } from '../../core/registry/tab-kind';
import { newCollectionTab } from '../../core/tabs/open-tabs';
import { hasUnsaved, onUnsavedChange } from '../documents/unsaved-edits';
import { CollectionView } from './CollectionView';

const HINT_CHARS = 40;

function appearance({ target, title, page, applied }: CollectionTab, connectionName: string): TabAppearance {
  return {
    label: title ?? target.collection,
    icon: page === 'pipeline' ? Workflow : Table2,
    hint: page === 'documents' && !title ? clip(applied.filter.trim(), HINT_CHARS) : undefined,
    tooltip: `${connectionName} › ${namespaceOf(target)}`,
  };
}

registerFeature({
  tabKinds: [
    defineTabKind('collection', {
      View: CollectionView,
      appearance,
      unsavedChanges: {
        exist: ({ id }) => hasUnsaved(id),
        subscribe: ({ id }, listener) => onUnsavedChange(id, listener),
      },
    }),
  ],
  commands: tabCommands({ kind: 'collection' }, [
    {
      id: 'collectionTab.new',
      label: 'New tab on this collection',
      icon: Plus,
      keys: ['$mod+T'],
      run: ({ target }) => newCollectionTab(target),
    },
  ]),
});
