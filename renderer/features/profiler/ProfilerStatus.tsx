import { Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import { openDatabase } from '../../core/tabs/open-tabs';
import { Menu } from '../../ui/Menu';
import { restoreLevel, useProfiled } from './profiler-store';

export function ProfilerStatus(): ReactNode {
  const { changed } = useProfiled();
  if (changed.length === 0) return null;
  const actions = changed.map((target) => [
    { label: `Show the profiler of ${target.database}`, run: (): void => openDatabase(target, { page: 'profiler' }) },
    { label: 'Restore its earlier level', run: (): void => void restoreLevel(target) },
  ]);
  return (
    <Menu actions={() => actions}>
      <button type="button" className="status-item waiting">
        <Timer /> Profiling
      </button>
    </Menu>
  );
}
