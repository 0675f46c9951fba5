import { create } from 'zustand';
import { useShallow } from 'zustand/shallow';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { subscribe } from '../../ipc';

/** The entries, newest first. */
export const useHistory = create<{ entries: HistoryEntry[] }>(() => ({ entries: [] }));

/** Resolves with the first list. The subscription lasts as long as the page. */
export function watchHistory(): Promise<HistoryEntry[]> {
  return new Promise((resolve) => {
    subscribe('writeHistory.watch', undefined, (entries) => {
      useHistory.setState({ entries });
      resolve(entries);
    });
  });
}

export function useWrites(connectionId: string, keeps: (entry: HistoryEntry) => boolean = () => true): HistoryEntry[] {
  return useHistory(
    useShallow(({ entries }) => entries.filter((entry) => entry.target.connectionId === connectionId && keeps(entry))),
  );
}

export function isPending({ state }: HistoryEntry): boolean {
  return state === 'pending';
}

export function isRunning({ state, undo }: HistoryEntry): boolean {
  return state === 'running' || undo?.state === 'running';
}

/** Counts the writes that wait in the connection's open transaction. */
export function pendingWrites(connectionId: string): number {
  return useHistory.getState().entries.filter((entry) => entry.target.connectionId === connectionId && isPending(entry))
    .length;
}
