import { join } from 'node:path';
import { Connections } from './connections/connections';
import type { Keychain } from './connections/keychain';
import type { PlaygroundServer } from './connections/playground-server';
import { Policies } from './connections/policies';
import { SavedConnections } from './connections/saved-connections';
import type { DesktopFiles } from './files/desktop-files';
import { Jobs } from './jobs/jobs';
import { Journal } from './journal/journal';
import { LongWaits } from './operations/long-waits';
import { filesOf, openProfile, type Profile } from './storage/profile';
import { TelemetrySources } from './telemetry/source-registry';
import { Transactions } from './transactions/transactions';
import { Writer } from './writes/writer';

/** The things that differ between the app and a test. */
export interface Environment {
  profileDir: string;
  keychain: Keychain;
  files: DesktopFiles;
  playground: PlaygroundServer;
}

/** The services that every feature of the main process is started with. */
export interface Core {
  profileDir: string;
  profile: Profile;
  files: DesktopFiles;
  connections: Connections;
  jobs: Jobs;
  journal: Journal;
  transactions: Transactions;
  writer: Writer;
  longWaits: LongWaits;
  telemetrySources: TelemetrySources;
  /** Registers work to be done when the app quits, after every connection has closed. */
  beforeQuit: (cleanUp: () => unknown) => void;
}

export interface OpenCore {
  core: Core;
  close: () => Promise<void>;
}

export async function openCore({ profileDir, keychain, files, playground }: Environment): Promise<OpenCore> {
  const profile = await openProfile(profileDir);
  const journal = await Journal.open(profile.history, join(profileDir, 'undo'));
  const savedIds = profile.connections.value.map(({ id }) => id);
  const policies = await Policies.open(profile.policies, savedIds);
  const saved = new SavedConnections(profile.connections, keychain);
  const connections = new Connections(saved, playground, policies, profile.servers);
  const jobs = new Jobs();
  const transactions = new Transactions(connections);
  const longWaits = new LongWaits();
  connections.beforeDisconnect((id) => jobs.stopOn(id));
  connections.beforeDisconnect((id) => transactions.of(id)?.abort());
  connections.beforeDisconnect((id) => longWaits.endOn(id));

  const flushProfile = (): Promise<unknown> => Promise.all(filesOf(profile).map((file) => file.flush()));
  const quitCleanUps: (() => unknown)[] = [flushProfile];
  const core: Core = {
    profileDir,
    profile,
    files,
    connections,
    jobs,
    journal,
    transactions,
    writer: new Writer({ connections, jobs, journal, transactions }),
    longWaits,
    telemetrySources: new TelemetrySources(),
    beforeQuit: (cleanUp) => void quitCleanUps.push(cleanUp),
  };
  const close = async (): Promise<void> => {
    // The profile is also flushed first, because a server that does not answer can use up the time allowed for quitting.
    const closing = await Promise.allSettled([connections.close(), flushProfile()]);
    const cleaning = await Promise.allSettled(quitCleanUps.map(async (cleanUp) => await cleanUp()));
    const failure = [...closing, ...cleaning].find((outcome) => outcome.status === 'rejected');
    if (failure) throw failure.reason;
  };
  return { core, close };
}
