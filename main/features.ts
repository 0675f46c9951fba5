import { bulkFeature } from './bulk/handlers';
import { capabilitiesFeature } from './capabilities/handlers';
import { catalogFeature } from './catalog/handlers';
import { changeStreamsFeature } from './change-streams/handlers';
import { clusterFeature } from './cluster/handlers';
import { collectionAdminFeature } from './collection-admin/handlers';
import { connectionsFeature } from './connections/handlers';
import type { Core } from './core/core';
import type { AllHandlers } from './core/ipc/handlers';
import { dataChangesFeature } from './data-changes/handlers';
import { documentsFeature } from './documents/handlers';
import { driverLogsFeature } from './driver-logs/handlers';
import { dumpFeature } from './dump/handlers';
import { editingFeature } from './editing/handlers';
import { explainFeature } from './explain/handlers';
import { exportFeature } from './export/handlers';
import { gridfsFeature } from './gridfs/handlers';
import { importFeature } from './import/handlers';
import { indexesFeature } from './indexes/handlers';
import { jobsFeature } from './jobs/handlers';
import { labFeature } from './lab/handlers';
import { migrationsFeature } from './migrations/handlers';
import { pipelineFeature } from './pipeline/handlers';
import type { Playground } from './playground/playground';
import { policyFeature } from './policy/handlers';
import { profilerFeature } from './profiler/handlers';
import { savedQueriesFeature } from './saved-queries/handlers';
import { schemaFeature } from './schema/handlers';
import { serverActivityFeature } from './server-activity/handlers';
import { transactionsFeature } from './transactions/handlers';
import { validationFeature } from './validation/handlers';
import { workspaceFeature } from './workspace/handlers';
import { writeHistoryFeature } from './write-history/handlers';

/** The handlers of every contract but `launch`, which needs Electron and is answered in `app/`. */
export type FeatureHandlers = Omit<AllHandlers, 'launch'>;

/**
 * A feature is a function that is called once, at start-up, and returns the handlers of its contract. It registers its
 * own clean-up with `perPage`, `connections.beforeDisconnect` and `beforeQuit`.
 */
export type Feature<Handlers> = (core: Core & { playground: Playground }) => Handlers | Promise<Handlers>;

/** Each feature has the name that its contract has in `shared/contract/index.ts`. A missing one is a type error. */
export const features: { [Name in keyof FeatureHandlers]: Feature<FeatureHandlers[Name]> } = {
  bulk: bulkFeature,
  capabilities: capabilitiesFeature,
  catalog: catalogFeature,
  changeStreams: changeStreamsFeature,
  cluster: clusterFeature,
  collectionAdmin: collectionAdminFeature,
  connections: connectionsFeature,
  dataChanges: dataChangesFeature,
  documents: documentsFeature,
  driverLogs: driverLogsFeature,
  dump: dumpFeature,
  editing: editingFeature,
  explain: explainFeature,
  export: exportFeature,
  gridfs: gridfsFeature,
  import: importFeature,
  indexes: indexesFeature,
  jobs: jobsFeature,
  lab: labFeature,
  migrations: migrationsFeature,
  pipeline: pipelineFeature,
  policy: policyFeature,
  profiler: profilerFeature,
  savedQueries: savedQueriesFeature,
  schema: schemaFeature,
  serverActivity: serverActivityFeature,
  transactions: transactionsFeature,
  validation: validationFeature,
  workspace: workspaceFeature,
  writeHistory: writeHistoryFeature,
};
