import { call } from '../ipc';
import { notifyFailure } from './toasts';

/** Asks for a path with the system's dialog. Nothing happens if the dialog is cancelled. */
export function choosePath(kind: 'file' | 'folder', title: string, chosen: (path: string) => void): void {
  call('jobs.choose', { kind, title }).then((path) => path && chosen(path), notifyFailure);
}

export function fileName(path: string): string {
  return path.replace(/.*[\\/]/, '') || path;
}
