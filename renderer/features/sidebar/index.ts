import { namespaceOf } from '../../../shared/query/target';
import { databaseKey, loadAllCollections, useCatalog } from '../../core/catalog/catalog-store';
import { collectionIcons } from '../../core/catalog/collection-icons';
import { useConnections } from '../../core/connections/connection-store';
import { registerFeature } from '../../core/registry/registry';
import { openCollection } from '../../core/tabs/open-tabs';
import type { Action } from '../../ui/Menu';
import { Sidebar } from './Sidebar';

function collectionActions(): Action[] {
  const { databases, collections } = useCatalog.getState();
  return useConnections.getState().connections.flatMap(({ id: connectionId, name: connectionName }) =>
    (databases.get(connectionId)?.items ?? []).flatMap((database) =>
      (collections.get(databaseKey(connectionId, database))?.items ?? []).map(({ name: collection, kind }): Action => {
        const target = { connectionId, database, collection };
        return {
          label: namespaceOf(target),
          shortcut: connectionName,
          icon: collectionIcons[kind],
          run: () => openCollection(target),
        };
      }),
    ),
  );
}

registerFeature({
  widgets: [{ slot: 'sidebar', order: 10, View: Sidebar }],
  paletteSections: [
    { title: 'Collections', order: 20, onOpen: loadAllCollections, stores: [useCatalog], read: collectionActions },
  ],
});
