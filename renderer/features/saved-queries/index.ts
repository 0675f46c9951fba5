import { Bookmark, BookmarkPlus } from 'lucide-react';
import { namespaceOf } from '../../../shared/query/target';
import { findConnection } from '../../core/connections/connection-store';
import { tabCommands } from '../../core/registry/command';
import { registerFeature } from '../../core/registry/registry';
import type { Action } from '../../ui/Menu';
import { openQuery, saveQuery, useQueries, watchQueries } from './saved-query-store';
import { SavedQueryTools } from './SavedQueryTools';

function savedQueryActions(): Action[] {
  const reachable = useQueries.getState().saved.filter(({ target }) => findConnection(target.connectionId));
  return reachable.map((query) => ({
    label: query.name,
    shortcut: namespaceOf(query.target),
    icon: Bookmark,
    run: () => openQuery(query),
  }));
}

registerFeature({
  start: watchQueries,
  commands: [
    ...tabCommands({ kind: 'collection', page: 'documents' }, [
      { id: 'savedQueries.saveQuery', label: 'Save the query', icon: BookmarkPlus, run: saveQuery },
    ]),
    ...tabCommands({ kind: 'collection', page: 'pipeline' }, [
      { id: 'savedQueries.savePipeline', label: 'Save the pipeline', icon: BookmarkPlus, run: saveQuery },
    ]),
  ],
  widgets: [{ slot: 'queryTools', order: 10, View: SavedQueryTools }],
  paletteSections: [{ title: 'Saved queries', order: 10, stores: [useQueries], read: savedQueryActions }],
});
