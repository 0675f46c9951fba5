import { Network } from 'lucide-react';
import { whenOpen } from '../../core/commands/conditions';
import { registerFeature } from '../../core/registry/registry';
import { defineTabKind } from '../../core/registry/tab-kind';
import { openCluster } from '../../core/tabs/open-tabs';
import { lazyView } from '../../ui/lazy-view';
import { ClusterStatus } from './ClusterStatus';

registerFeature({
  tabKinds: [
    defineTabKind('cluster', {
      View: lazyView(async () => (await import('./ClusterView')).default),
      appearance: (_, connectionName) => ({ label: `${connectionName} cluster`, icon: Network }),
    }),
  ],
  menuItems: [
    {
      id: 'cluster.open',
      label: 'Open cluster',
      icon: Network,
      menu: 'connection',
      group: 'use',
      order: 20,
      when: whenOpen,
      run: ({ connection }) => openCluster(connection.id),
    },
  ],
  widgets: [{ slot: 'statusBarLeft', order: 10, View: ClusterStatus }],
});
