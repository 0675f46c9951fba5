import { Boxes } from 'lucide-react';
import { isOpen } from '../../core/connections/connection-store';
import { registerFeature } from '../../core/registry/registry';
import { isSharded } from '../../core/topology/describe-topology';
import { clusterOf } from '../../core/topology/topology-store';
import { PlacementButton } from './PlacementButton';
import { showDistribution } from './show-distribution';

registerFeature({
  menuItems: [
    {
      id: 'sharding.distribution',
      label: 'Shard key and distribution…',
      icon: Boxes,
      menu: 'collection',
      group: 'data',
      order: 50,
      when: ({ connection }) => isOpen(connection) && isSharded(clusterOf(connection.id)),
      run: ({ target }) => showDistribution(target),
    },
  ],
  widgets: [{ slot: 'collectionHeader', order: 10, View: PlacementButton }],
});
