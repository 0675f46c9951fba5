import { Route, ScrollText, Shield } from 'lucide-react';
import { registerFeature } from '../../core/registry/registry';
import { showLazyDialog } from '../../ui/Dialog';
import { AccessSummary } from './AccessSummary';
import { showAccess, showProtection } from './policy-actions';

const accessSettings = {
  id: 'policy.access',
  label: 'Read and write settings…',
  icon: Route,
  group: 'settings',
  order: 20,
} as const;

registerFeature({
  menuItems: [
    {
      id: 'policy.protection',
      label: 'Protection…',
      icon: Shield,
      menu: 'connection',
      group: 'settings',
      order: 10,
      run: ({ connection }) => showProtection(connection),
    },
    {
      id: 'policy.conventions',
      label: 'Conventions…',
      icon: ScrollText,
      menu: 'collection',
      group: 'settings',
      order: 10,
      run: ({ target }) => showLazyDialog(import('./ConventionsDialog'), { target }),
    },
    { ...accessSettings, menu: 'connection', run: ({ connection }) => showAccess(connection, {}) },
    { ...accessSettings, menu: 'database', run: ({ connection, target }) => showAccess(connection, target) },
    { ...accessSettings, menu: 'collection', run: ({ connection, target }) => showAccess(connection, target) },
  ],
  widgets: [{ slot: 'collectionHeader', order: 20, View: AccessSummary }],
});
