import { BookmarkPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { IconButton } from '../../ui/Button';
import { QueryLibrary } from './QueryLibrary';
import { saveQuery } from './saved-query-store';

export function SavedQueryTools({ tab }: { tab: CollectionTab }): ReactNode {
  const label = tab.page === 'pipeline' ? 'Keep as a saved pipeline' : 'Keep as a saved query';
  return (
    <>
      <QueryLibrary target={tab.target} />
      <IconButton label={label} icon={BookmarkPlus} onClick={() => saveQuery(tab)} />
    </>
  );
}
