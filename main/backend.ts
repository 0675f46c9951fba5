import { join } from 'node:path';
import type { Reply } from '../shared/contract/transport';
import type { Connections } from './core/connections/connections';
import type { Keychain } from './core/connections/keychain';
import { openCore, type Core } from './core/core';
import type { DesktopFiles } from './core/files/desktop-files';
import type { AllHandlers } from './core/ipc/handlers';
import { Peer } from './core/ipc/peer';
import type { Jobs } from './core/jobs/jobs';
import type { Profile } from './core/storage/profile';
import { features, type FeatureHandlers } from './features';
import { Playground } from './playground/playground';

/** The handlers that need Electron. */
export type ShellHandlers = Pick<AllHandlers, 'launch'>;

export interface PageSession {
  receive(message: unknown): void;
  close(): void;
}

/** Everything that the main process does, with no window attached. It starts the core, and then each feature. */
export class Backend {
  readonly profile: Profile;
  readonly connections: Connections;
  readonly jobs: Jobs;

  private constructor(
    core: Core,
    private readonly handlers: FeatureHandlers,
    readonly close: () => Promise<void>,
  ) {
    this.profile = core.profile;
    this.connections = core.connections;
    this.jobs = core.jobs;
  }

  static async open(profileDir: string, keychain: Keychain, files: DesktopFiles): Promise<Backend> {
    const playground = new Playground(join(profileDir, 'playground'));
    const { core, close } = await openCore({ profileDir, keychain, files, playground });
    const handlers: Record<string, unknown> = {};
    for (const [name, start] of Object.entries(features)) handlers[name] = await start({ ...core, playground });
    return new Backend(core, handlers as FeatureHandlers, close);
  }

  /** Serves one loaded page. Closing the session ends the page's calls, subscriptions and resources. */
  attach(shell: ShellHandlers, send: (reply: Reply) => void): PageSession {
    return new Peer({ ...this.handlers, ...shell }, send);
  }
}
