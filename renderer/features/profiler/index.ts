import { Timer } from 'lucide-react';
import { registerFeature } from '../../core/registry/registry';
import { definePage } from '../../core/registry/tab-kind';
import { openDatabase } from '../../core/tabs/open-tabs';
import { lazyView } from '../../ui/lazy-view';
import { useProfiled, watchProfiler } from './profiler-store';
import { ProfilerStatus } from './ProfilerStatus';

function readQuitWarnings(): string[] {
  return useProfiled.getState().changed.length > 0 ? ['Profiling will be put back as it was.'] : [];
}

registerFeature({
  start: watchProfiler,
  pages: [
    definePage('database', {
      page: 'profiler',
      label: 'Profiler',
      order: 20,
      View: lazyView(async () => (await import('./ProfilerPage')).ProfilerPage),
      worksOffline: ({ log }) => Boolean(log),
    }),
  ],
  menuItems: [
    {
      id: 'profiler.open',
      label: 'Profiler',
      icon: Timer,
      menu: 'database',
      group: 'pages',
      order: 20,
      run: ({ target }) => openDatabase(target, { page: 'profiler' }),
    },
  ],
  widgets: [{ slot: 'statusBarRight', order: 20, View: ProfilerStatus }],
  quitWarnings: [{ stores: [useProfiled], read: readQuitWarnings }],
});
