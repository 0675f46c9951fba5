import { bulkContract } from './bulk';
import { catalogContract } from './catalog';
import { clusterContract } from './cluster';
import { connectionContract } from './connections';
import type { Endpoint } from './define';
import { documentContract } from './documents';
import { dumpContract } from './dump';
import { editingContract } from './editing';
import { explainContract } from './explain';
import { exportContract } from './export';
import { gridfsContract } from './gridfs';
import { historyContract } from './history';
import { importContract } from './import';
import { jobContract } from './jobs';
import { labContract } from './lab';
import { launchContract } from './launch';
import { logContract } from './logs';
import { migrationContract } from './migrations';
import { pipelineContract } from './pipeline';
import { policyContract } from './policy';
import { queryContract } from './queries';
import { schemaContract } from './schema';
import { transactionContract } from './transactions';
import { workspaceContract } from './workspace';

export const contracts = {
  bulk: bulkContract,
  catalog: catalogContract,
  cluster: clusterContract,
  connections: connectionContract,
  documents: documentContract,
  dump: dumpContract,
  editing: editingContract,
  explain: explainContract,
  export: exportContract,
  gridfs: gridfsContract,
  history: historyContract,
  import: importContract,
  jobs: jobContract,
  lab: labContract,
  launch: launchContract,
  logs: logContract,
  migrations: migrationContract,
  pipeline: pipelineContract,
  policy: policyContract,
  queries: queryContract,
  schema: schemaContract,
  transactions: transactionContract,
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
