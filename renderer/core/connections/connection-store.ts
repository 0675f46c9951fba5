import { create } from 'zustand';
import type { ConnectionInfo, ConnectionStatus } from '../../../shared/contract/connections';
import type { ErrorData } from '../../../shared/errors';
import { subscribe } from '../../ipc';
import { offer } from '../../ui/toasts';

export const useConnections = create<{ connections: ConnectionInfo[] }>(() => ({ connections: [] }));

function showNewNotices(connections: readonly ConnectionInfo[]): void {
  for (const { id, notice } of connections) if (notice && notice !== findConnection(id)?.notice) offer(notice, []);
}

/** Resolves with the first list. The subscription lasts as long as the page. */
export function watchConnections(): Promise<void> {
  return new Promise((resolve) => {
    subscribe('connections.watch', undefined, (connections) => {
      showNewNotices(connections);
      useConnections.setState({ connections });
      resolve();
    });
  });
}

export function findConnection(id: string): ConnectionInfo | undefined {
  return useConnections.getState().connections.find((connection) => connection.id === id);
}

export function useConnection(id: string | undefined): ConnectionInfo | undefined {
  return useConnections(({ connections }) => connections.find((connection) => connection.id === id));
}

/** Returns true while the connection has a client, even if no server answers it just now. */
export function isOpen({ status }: ConnectionInfo): boolean {
  return status.state === 'connected' || status.state === 'reconnecting';
}

type State = ConnectionStatus['state'];

/** A removed connection counts as closed. */
export function onStateChange(listener: (id: string, state: State, before: State) => void): void {
  useConnections.subscribe((now, earlier) => {
    const stateIn = (list: ConnectionInfo[], id: string): State =>
      list.find((other) => other.id === id)?.status.state ?? 'closed';
    for (const id of new Set([...now.connections, ...earlier.connections].map((connection) => connection.id))) {
      const state = stateIn(now.connections, id);
      const before = stateIn(earlier.connections, id);
      if (state !== before) listener(id, state, before);
    }
  });
}

export const stateLabels: Readonly<Record<State, string>> = {
  closed: 'not connected',
  connecting: 'connecting',
  connected: 'connected',
  reconnecting: 'reconnecting',
  failed: 'failed',
};

const CONCLUSIVE_ERRORS = [
  'InvalidUri',
  'KeychainLocked',
  'StorageError',
  'UnknownHostKey',
  'HostKeyChanged',
  'SshLogin',
  'SshConfig',
  'TlsFile',
  'ServerVersion',
  'DeploymentReplaced',
];

/** Returns false where the error already says all that checking each step could. */
export function isWorthChecking({ name }: ErrorData): boolean {
  return !CONCLUSIVE_ERRORS.includes(name);
}
