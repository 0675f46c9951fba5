import { bulkContract } from './bulk';
import { deploymentContract } from './capabilities';
import { catalogContract } from './catalog';
import { changeContract } from './change-streams';
import { clusterContract } from './cluster';
import { collectionContract } from './collection-admin';
import { connectionContract } from './connections';
import { dataChangesContract } from './data-changes';
import type { Endpoint } from './define';
import { documentContract } from './documents';
import { logContract } from './driver-logs';
import { dumpContract } from './dump';
import { editingContract } from './editing';
import { explainContract } from './explain';
import { exportContract } from './export';
import { gridfsContract } from './gridfs';
import { importContract } from './import';
import { indexContract } from './indexes';
import { jobContract } from './jobs';
import { labContract } from './lab';
import { launchContract } from './launch';
import { migrationContract } from './migrations';
import { pipelineContract } from './pipeline';
import { policyContract } from './policy';
import { profilerContract } from './profiler';
import { queryContract } from './saved-queries';
import { schemaContract } from './schema';
import { activityContract } from './server-activity';
import { transactionContract } from './transactions';
import { validationContract } from './validation';
import { workspaceContract } from './workspace';
import { historyContract } from './write-history';

export const contracts = {
  serverActivity: activityContract,
  bulk: bulkContract,
  catalog: catalogContract,
  changeStreams: changeContract,
  cluster: clusterContract,
  collectionAdmin: collectionContract,
  connections: connectionContract,
  capabilities: deploymentContract,
  dataChanges: dataChangesContract,
  documents: documentContract,
  dump: dumpContract,
  editing: editingContract,
  explain: explainContract,
  export: exportContract,
  gridfs: gridfsContract,
  writeHistory: historyContract,
  import: importContract,
  indexes: indexContract,
  jobs: jobContract,
  lab: labContract,
  launch: launchContract,
  driverLogs: logContract,
  migrations: migrationContract,
  pipeline: pipelineContract,
  policy: policyContract,
  profiler: profilerContract,
  savedQueries: queryContract,
  schema: schemaContract,
  transactions: transactionContract,
  validation: validationContract,
  workspace: workspaceContract,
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
