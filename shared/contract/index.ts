import { bulkContract } from './bulk';
import { capabilitiesContract } from './capabilities';
import { catalogContract } from './catalog';
import { changeStreamsContract } from './change-streams';
import { clusterContract } from './cluster';
import { collectionAdminContract } from './collection-admin';
import { connectionsContract } from './connections';
import { dataChangesContract } from './data-changes';
import type { Endpoint } from './define';
import { documentsContract } from './documents';
import { driverLogsContract } from './driver-logs';
import { dumpContract } from './dump';
import { editingContract } from './editing';
import { explainContract } from './explain';
import { exportContract } from './export';
import { gridfsContract } from './gridfs';
import { importContract } from './import';
import { indexesContract } from './indexes';
import { jobsContract } from './jobs';
import { labContract } from './lab';
import { launchContract } from './launch';
import { migrationsContract } from './migrations';
import { pipelineContract } from './pipeline';
import { policyContract } from './policy';
import { profilerContract } from './profiler';
import { savedQueriesContract } from './saved-queries';
import { schemaContract } from './schema';
import { serverActivityContract } from './server-activity';
import { transactionsContract } from './transactions';
import { validationContract } from './validation';
import { workspaceContract } from './workspace';
import { writeHistoryContract } from './write-history';

export const contracts = {
  bulk: bulkContract,
  capabilities: capabilitiesContract,
  catalog: catalogContract,
  changeStreams: changeStreamsContract,
  cluster: clusterContract,
  collectionAdmin: collectionAdminContract,
  connections: connectionsContract,
  dataChanges: dataChangesContract,
  documents: documentsContract,
  driverLogs: driverLogsContract,
  dump: dumpContract,
  editing: editingContract,
  explain: explainContract,
  export: exportContract,
  gridfs: gridfsContract,
  import: importContract,
  indexes: indexesContract,
  jobs: jobsContract,
  lab: labContract,
  launch: launchContract,
  migrations: migrationsContract,
  pipeline: pipelineContract,
  policy: policyContract,
  profiler: profilerContract,
  savedQueries: savedQueriesContract,
  schema: schemaContract,
  serverActivity: serverActivityContract,
  transactions: transactionsContract,
  validation: validationContract,
  workspace: workspaceContract,
  writeHistory: writeHistoryContract,
};

export type Contracts = typeof contracts;

/** Every endpoint under its method name, such as `documents.find`. */
export type Endpoints = {
  [
    Entry in {
      [F in keyof Contracts]: {
        [E in keyof Contracts[F] & string]: { method: `${F}.${E}`; endpoint: Contracts[F][E] };
      }[keyof Contracts[F] & string];
    }[keyof Contracts] as Entry['method']
  ]: Entry['endpoint'];
};

export type MethodOf<Kind extends Endpoint['kind']> = {
  [M in keyof Endpoints]: Endpoints[M] extends { kind: Kind } ? M : never;
}[keyof Endpoints];
