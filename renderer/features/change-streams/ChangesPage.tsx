import type { ReactNode } from 'react';
import { BsonNode } from '../../../shared/bson/node';
import { isCapped } from '../../../shared/collection-admin/options';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { useCall } from '../../core/requests/use-request';
import { ChangeFeed } from './ChangeFeed';

export default function ChangesPage({ tab }: { tab: CollectionTab }): ReactNode {
  const { target } = tab;
  const { value: spec } = useCall('collectionAdmin.describe', { target });
  return <ChangeFeed tab={tab} scope={target} capped={spec && isCapped(BsonNode.document(spec))} />;
}
