import { activityContract } from './activity';
import { bulkContract } from './bulk';
import { catalogContract } from './catalog';
import { changeContract } from './changes';
import { clusterContract } from './cluster';
import { collectionContract } from './collections';
import { connectionContract } from './connections';
import type { Endpoint } from './define';
import { deploymentContract } from './deployment';
import { documentContract } from './documents';
import { dumpContract } from './dump';
import { editingContract } from './editing';
import { explainContract } from './explain';
import { exportContract } from './export';
import { gridfsContract } from './gridfs';
import { historyContract } from './history';
import { importContract } from './import';
import { indexContract } from './indexes';
import { jobContract } from './jobs';
import { labContract } from './lab';
import { launchContract } from './launch';
import { logContract } from './logs';
import { migrationContract } from './migrations';
import { pipelineContract } from './pipeline';
import { policyContract } from './policy';
import { profilerContract } from './profiler';
import { queryContract } from './queries';
import { schemaContract } from './schema';
import { transactionContract } from './transactions';
import { validationContract } from './validation';
import { workspaceContract } from './workspace';

export const contracts = {
  activity: activityContract,
  bulk: bulkContract,
  catalog: catalogContract,
  changes: changeContract,
  cluster: clusterContract,
  collections: collectionContract,
  connections: connectionContract,
  deployment: deploymentContract,
  documents: documentContract,
  dump: dumpContract,
  editing: editingContract,
  explain: explainContract,
  export: exportContract,
  gridfs: gridfsContract,
  history: historyContract,
  import: importContract,
  indexes: indexContract,
  jobs: jobContract,
  lab: labContract,
  launch: launchContract,
  logs: logContract,
  migrations: migrationContract,
  pipeline: pipelineContract,
  policy: policyContract,
  profiler: profilerContract,
  queries: queryContract,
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
