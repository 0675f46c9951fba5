import { Bookmark } from 'lucide-react';
import { useEffect, useMemo, type ReactNode } from 'react';
import { namespaceOf } from '../../shared/query/target';
import { databaseKey, loadAllCollections, useCatalog, type Catalog } from '../core/catalog/catalog-store';
import { collectionIcons } from '../core/catalog/collection-icons';
import { findConnection, useConnections } from '../core/connections/connection-store';
import { openCollection } from '../core/tabs/open-tabs';
import { openQuery, useQueries } from '../features/saved-queries/saved-query-store';
import { DialogFrame, showDialog } from '../ui/Dialog';
import { ActionLabel } from '../ui/Menu';
import { Picker, type PickerItem } from '../ui/Picker';
import { currentCommands, type Command } from './commands';

function itemOf(id: string, group: string, action: Command): PickerItem {
  return { id, group, text: action.label, content: <ActionLabel action={action} />, pick: () => action.run() };
}

function collectionItems({ databases, collections }: Catalog): PickerItem[] {
  return useConnections.getState().connections.flatMap(({ id: connectionId, name: shortcut }) =>
    (databases.get(connectionId)?.items ?? []).flatMap((database) =>
      (collections.get(databaseKey(connectionId, database))?.items ?? []).map(({ name: collection, kind }) => {
        const target = { connectionId, database, collection };
        const label = namespaceOf(target);
        return itemOf(`${connectionId}/${label}`, 'Collections', {
          label,
          shortcut,
          icon: collectionIcons[kind],
          run: () => openCollection(target),
        });
      }),
    ),
  );
}

function Palette({ close }: { close: () => void }): ReactNode {
  const catalog = useCatalog();
  const { saved } = useQueries();
  useEffect(loadAllCollections, []);
  const items = useMemo(
    () => [
      ...currentCommands().map((command, index) => itemOf(`command ${index}`, 'Commands', command)),
      ...saved
        .filter(({ target }) => findConnection(target.connectionId))
        .map((query) =>
          itemOf(query.id, 'Saved queries', {
            label: query.name,
            shortcut: namespaceOf(query.target),
            icon: Bookmark,
            run: () => openQuery(query),
          }),
        ),
      ...collectionItems(catalog),
    ],
    [catalog, saved],
  );
  return (
    <DialogFrame width={600} light hiddenTitle="Command palette" onClose={close}>
      <Picker
        label="Command palette"
        placeholder="Search commands, collections and saved queries"
        items={items}
        onPick={close}
      />
    </DialogFrame>
  );
}

export function showPalette(): void {
  showDialog((close) => <Palette close={close} />);
}
