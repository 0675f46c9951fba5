import { skipToken } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { formatBytes, plural } from '../../../shared/quantities';
import { namespaceOf, type DatabaseTarget, type Target } from '../../../shared/query/target';
import { useCollections } from '../../core/catalog/catalog-store';
import { useConnection } from '../../core/connections/connection-store';
import { useCall } from '../../core/requests/use-request';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { TypedDialog } from '../../ui/questions';
import { afterCatalogChange } from './collection-actions';

export default function DropDialog({
  target,
  close,
}: {
  target: DatabaseTarget | Target;
  close: () => void;
}): ReactNode {
  const { connectionId, database } = target;
  const collection = 'collection' in target ? target.collection : undefined;
  const connection = useConnection(connectionId);
  const barred = useWhyUnjournaledIsBarred(connectionId, 'Dropping', {
    database,
    anyOf: ['dropCollection', 'dropDatabase'],
  });
  const listed = useCollections(connectionId, database);
  const { value: [size] = [] } = useCall(
    'collectionAdmin.sizes',
    collection ? { target: { connectionId, database }, names: [collection] } : skipToken,
  );
  const name = collection ?? database;
  const full = collection ? namespaceOf({ database, collection }) : `the database ${database}`;
  const run = async (): Promise<void> => {
    const confirmed = { typedName: name, consent: await askConsent(connectionId, `Drop ${full}`) };
    await ('collection' in target
      ? call('collectionAdmin.drop', { target, ...confirmed })
      : call('collectionAdmin.dropDatabase', { target, ...confirmed }));
    await afterCatalogChange(target, `Dropped ${full}`);
  };
  const lost = !collection
    ? `${listed ? `Its ${plural(listed.length, 'collection')}` : 'Its collections'}, with every document and index, will be deleted`
    : listed?.some((entry) => entry.name === collection && entry.kind === 'view')
      ? 'The view’s pipeline, and no document, will be deleted'
      : `Its ${size?.count === undefined ? 'documents' : `${plural(size.count, 'document')} (${formatBytes(size.dataBytes ?? 0)}${size.estimated ? ', estimated' : ''})`} and its indexes will be deleted`;
  return (
    <TypedDialog
      title={`Drop ${full}?`}
      body={`${lost} from ${connection?.name}.`}
      action="Drop"
      note={<WriteNote connectionId={connectionId} irreversible="History keeps no drops." />}
      {...{ name, barred, run, close }}
    />
  );
}
