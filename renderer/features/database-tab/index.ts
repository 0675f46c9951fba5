import { Database } from 'lucide-react';
import { registerFeature } from '../../core/registry/registry';
import { defineTabKind } from '../../core/registry/tab-kind';
import { DatabaseView } from './DatabaseView';

registerFeature({
  tabKinds: [
    defineTabKind('database', {
      View: DatabaseView,
      appearance: ({ database }) => ({ label: database, icon: Database }),
    }),
  ],
});
