import { create } from 'zustand';
import { useShallow } from 'zustand/shallow';
import type { LabState } from '../../../shared/contract/lab';
import type { LabRun } from '../../../shared/lab/results';
import { subscribe } from '../../ipc';

export const useLab = create<LabState>(() => ({ runs: [], busy: false, faults: { members: [], slowMs: 0 } }));

export function watchLab(): void {
  subscribe('lab.watch', undefined, (state) => useLab.setState(state));
}

export function useRuns(connectionId: string): LabRun[] {
  return useLab(useShallow(({ runs }) => runs.filter((run) => run.connectionId === connectionId)));
}

export function runName({ number, label, settings }: LabRun): string {
  return `Lab run ${number}: ${label}, pool ${settings.maxPoolSize}`;
}
