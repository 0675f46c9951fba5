import { Square, Zap } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../../ipc';
import { notifyFailure } from '../../ui/toasts';
import { useLab } from './lab-store';

/** A running load and a broken member stay in sight, and can be ended, from any tab. */
export function LabStatus(): ReactNode {
  const busy = useLab((state) => state.busy);
  const harmed = useLab(({ faults }) => faults.members.some(({ state }) => state !== 'running'));
  if (!busy && !harmed) return null;
  const end = (): void =>
    void (busy ? call('lab.stop', undefined) : call('lab.fault', { name: 'restart' })).catch(notifyFailure);
  return (
    <button type="button" className="status-item waiting" onClick={end}>
      {busy ? <Square /> : <Zap />}
      {busy ? 'Stop the lab' : 'Mend the playground'}
    </button>
  );
}
