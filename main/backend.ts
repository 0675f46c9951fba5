import { join } from 'node:path';
import type { Reply } from '../shared/contract/transport';
import { bulkHandlers } from './bulk/handlers';
import { deploymentHandlers } from './capabilities/handlers';
import { catalogHandlers } from './catalog/handlers';
import { changeHandlers } from './change-streams/handlers';
import type { Watcher } from './change-streams/watcher';
import { clusterHandlers } from './cluster/handlers';
import { collectionHandlers } from './collection-admin/handlers';
import { connectionHandlers } from './connections/handlers';
import { Connections } from './core/connections/connections';
import type { Keychain } from './core/connections/keychain';
import { Policies } from './core/connections/policies';
import { SavedConnections } from './core/connections/saved-connections';
import type { DesktopFiles } from './core/files/desktop-files';
import type { AllHandlers } from './core/ipc/handlers';
import { PageResources } from './core/ipc/page-resources';
import { Peer } from './core/ipc/peer';
import { Jobs } from './core/jobs/jobs';
import { Journal } from './core/journal/journal';
import { LongWaits } from './core/operations/long-waits';
import { Cursors } from './core/reads/cursors';
import { filesOf, openProfile, type Profile } from './core/storage/profile';
import { Transactions } from './core/transactions/transactions';
import { Writer } from './core/writes/writer';
import { documentHandlers } from './documents/handlers';
import { logHandlers } from './driver-logs/handlers';
import { Logs } from './driver-logs/logs';
import { dumpHandlers } from './dump/handlers';
import { editingHandlers } from './editing/handlers';
import { explainHandlers } from './explain/handlers';
import { exportHandlers } from './export/handlers';
import { gridfsHandlers } from './gridfs/handlers';
import { importHandlers } from './import/handlers';
import { indexHandlers } from './indexes/handlers';
import { jobHandlers } from './jobs/handlers';
import { labHandlers } from './lab/handlers';
import { Lab } from './lab/lab';
import { migrationHandlers } from './migrations/handlers';
import { pipelineHandlers } from './pipeline/handlers';
import { Playground } from './playground/playground';
import { policyHandlers } from './policy/handlers';
import { profilerHandlers } from './profiler/handlers';
import { ProfilerLevels } from './profiler/profiler-levels';
import type { ProfileSource } from './profiler/sources';
import { queryHandlers } from './saved-queries/handlers';
import { schemaHandlers } from './schema/handlers';
import { activityHandlers } from './server-activity/handlers';
import { transactionHandlers } from './transactions/handlers';
import { validationHandlers } from './validation/handlers';
import { workspaceHandlers } from './workspace/handlers';
import { historyHandlers } from './write-history/handlers';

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
    private readonly writer: Writer,
    private readonly lab: Lab,
    readonly jobs: Jobs,
    private readonly levels: ProfilerLevels,
    private readonly waits: LongWaits,
    private readonly files: DesktopFiles,
    private readonly profileDir: string,
  ) {}

  static async open(profileDir: string, keychain: Keychain, files: DesktopFiles): Promise<Backend> {
    const profile = await openProfile(profileDir);
    const saved = new SavedConnections(profile.connections, keychain);
    const journal = await Journal.open(profile.history, join(profileDir, 'undo'));
    const policies = await Policies.open(
      profile.policies,
      profile.connections.value.map(({ id }) => id),
    );
    const playground = new Playground(join(profileDir, 'playground'));
    const connections: Connections = new Connections(
      saved,
      playground,
      policies,
      (id) =>
        Promise.all([
          journal.stopJobs(id),
          transactions.of(id)?.abort(),
          lab.stop(id),
          jobs.stopOn(id),
          levels.restoreAll(id),
          waits.endOn(id),
        ]),
      profile.servers,
    );
    const jobs = new Jobs();
    const levels = new ProfilerLevels(profile.profiler);
    const waits = new LongWaits();
    const transactions = new Transactions(connections);
    const lab = new Lab(connections);
    return new Backend(
      profile,
      connections,
      new Writer(connections, journal, transactions),
      lab,
      jobs,
      levels,
      waits,
      files,
      profileDir,
    );
  }

  /** Serves one loaded page. Closing the session ends all that the page began. */
  attach(shell: ShellHandlers, send: (reply: Reply) => void): PageSession {
    const { connections, profile, writer, lab, jobs, files } = this;
    const [cursors, logs] = [new Cursors(), new Logs()];
    const [watchers, profiles] = [new PageResources<Watcher>(), new PageResources<ProfileSource>()];
    const handlers: AllHandlers = {
      ...shell,
      serverActivity: activityHandlers(connections),
      bulk: bulkHandlers(writer),
      catalog: catalogHandlers(connections),
      changeStreams: changeHandlers(connections, watchers, this.waits),
      cluster: clusterHandlers(connections, lab, logs, files),
      collectionAdmin: collectionHandlers(connections, jobs),
      connections: connectionHandlers(connections, writer.journal, files),
      capabilities: deploymentHandlers(connections),
      documents: documentHandlers(connections, cursors),
      dump: dumpHandlers(connections, jobs, files),
      editing: editingHandlers(writer),
      explain: explainHandlers(connections),
      export: exportHandlers(connections, jobs, files),
      gridfs: gridfsHandlers(connections, jobs, files),
      writeHistory: historyHandlers(writer),
      import: importHandlers(connections, jobs),
      indexes: indexHandlers(connections, jobs),
      jobs: jobHandlers(jobs, files),
      lab: labHandlers(lab),
      driverLogs: logHandlers(logs, files, this.profileDir),
      migrations: migrationHandlers(connections, jobs),
      pipeline: pipelineHandlers(writer, cursors),
      policy: policyHandlers(connections.policies, writer.journal),
      profiler: profilerHandlers(connections, this.levels, profiles, this.waits),
      savedQueries: queryHandlers(profile.queries),
      schema: schemaHandlers(connections),
      transactions: transactionHandlers(writer.transactions),
      validation: validationHandlers(connections),
      workspace: workspaceHandlers(profile),
    };
    const peer = new Peer(handlers, send);
    return {
      receive: (message) => peer.receive(message),
      close: () => {
        peer.close();
        logs.keepOnly([]);
        watchers.closeAll();
        profiles.closeAll();
        void cursors.closeAll();
      },
    };
  }

  async close(): Promise<void> {
    const flush = (): Promise<unknown> => Promise.all(filesOf(this.profile).map((file) => file.flush()));
    // Again afterwards, for what the jobs that were stopped have noted.
    await Promise.all([this.connections.close(), flush()]);
    await flush();
  }
}
