import { join } from 'node:path';
import type { Reply } from '../shared/contract/transport';
import { catalogHandlers } from './catalog/handlers';
import { clusterHandlers } from './cluster/handlers';
import { Connections } from './connections/connections';
import { connectionHandlers } from './connections/handlers';
import type { Keychain } from './connections/keychain';
import { SavedConnections } from './connections/saved';
import { Cursors } from './documents/cursors';
import { documentHandlers } from './documents/handlers';
import { explainHandlers } from './explain/handlers';
import type { AllHandlers } from './ipc/handle';
import { Peer } from './ipc/peer';
import { pipelineHandlers } from './pipeline/handlers';
import { Playground } from './playground/playground';
import { queryHandlers } from './queries/handlers';
import { filesOf, openProfile, type Profile } from './storage/profile';
import { workspaceHandlers } from './workspace/handlers';

/** The handlers that need Electron. */
export type ShellHandlers = Pick<AllHandlers, 'launch'>;

export interface PageSession {
  receive(message: unknown): void;
  close(): void;
}

/** All that the main process does, with no window attached. */
export class Backend {
  private constructor(
    readonly profile: Profile,
    readonly connections: Connections,
  ) {}

  static async open(profileDir: string, keychain: Keychain): Promise<Backend> {
    const profile = await openProfile(profileDir);
    const saved = new SavedConnections(profile.connections, keychain);
    return new Backend(profile, new Connections(saved, new Playground(join(profileDir, 'playground'))));
  }

  /** Serves one loaded page. Closing the session ends all that the page began. */
  attach(shell: ShellHandlers, send: (reply: Reply) => void): PageSession {
    const { connections, profile } = this;
    const cursors = new Cursors();
    const handlers: AllHandlers = {
      ...shell,
      catalog: catalogHandlers(connections),
      cluster: clusterHandlers(connections),
      connections: connectionHandlers(connections),
      documents: documentHandlers(connections, cursors),
      explain: explainHandlers(connections),
      pipeline: pipelineHandlers(connections, cursors),
      queries: queryHandlers(profile.queries),
      workspace: workspaceHandlers(profile),
    };
    const peer = new Peer(handlers, send);
    return {
      receive: (message) => peer.receive(message),
      close: () => {
        peer.close();
        void cursors.closeAll();
      },
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.connections.close(), ...filesOf(this.profile).map((file) => file.flush())]);
  }
}
