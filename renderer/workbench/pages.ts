import type { CollectionTab } from '../../shared/contract/tabs/collection-tab';
import type { Choice } from '../ui/fields';

export const collectionPages: readonly Choice<CollectionTab['page']>[] = [
  { value: 'documents', label: 'Documents' },
  { value: 'pipeline', label: 'Pipeline' },
  { value: 'schema', label: 'Schema' },
  { value: 'indexes', label: 'Indexes' },
  { value: 'validation', label: 'Validation' },
  { value: 'changes', label: 'Changes' },
];
