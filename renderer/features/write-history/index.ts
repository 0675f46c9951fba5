import { History } from 'lucide-react';
import { registerFeature } from '../../core/registry/registry';
import { defineTabKind } from '../../core/registry/tab-kind';
import { openHistory } from '../../core/tabs/open-tabs';
import { lazyView } from '../../ui/lazy-view';
import { HistoryStatus } from './HistoryStatus';

registerFeature({
  tabKinds: [
    defineTabKind('history', {
      View: lazyView(async () => (await import('./HistoryView')).default),
      appearance: (_, connectionName) => ({ label: `${connectionName} history`, icon: History }),
    }),
  ],
  menuItems: [
    {
      id: 'writeHistory.open',
      label: 'History of writes',
      icon: History,
      menu: 'connection',
      group: 'writes',
      order: 10,
      run: ({ connection }) => openHistory(connection.id),
    },
  ],
  widgets: [{ slot: 'statusBarRight', order: 50, View: HistoryStatus }],
});
