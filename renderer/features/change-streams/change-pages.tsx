import type { ReactNode } from 'react';
import { BsonNode } from '../../../shared/bson/node';
import { isCapped } from '../../../shared/collection-admin/options';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import type { ServerTab } from '../../../shared/contract/tabs/server-tab';
import { useCall } from '../../core/requests/use-request';
import { ChangeFeed } from './ChangeFeed';

export function CollectionChanges({ tab }: { tab: CollectionTab }): ReactNode {
  const { target } = tab;
  const { value: spec } = useCall('collectionAdmin.describe', { target });
  return <ChangeFeed tab={tab} scope={target} capped={spec && isCapped(BsonNode.document(spec))} />;
}

export function DatabaseChanges({ tab }: { tab: DatabaseTab }): ReactNode {
  return <ChangeFeed tab={tab} scope={{ connectionId: tab.connectionId, database: tab.database }} />;
}

export function ServerChanges({ tab }: { tab: ServerTab }): ReactNode {
  return <ChangeFeed tab={tab} scope={{ connectionId: tab.connectionId }} />;
}
