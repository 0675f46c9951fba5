import { permitForOwnClient } from '../../../main/core/operations/write-permit';
import { restoreDatabase } from '../../../main/dump/restore';
import { connectionId, runConnected } from './connection';
import { runJob } from './job';

export interface RestoreRequest {
  uri: string;
  database: string;
  path: string;
}

export function run({ uri, database, path }: RestoreRequest): Promise<number> {
  return runConnected({ uri, writes: true }, (driver) =>
    runJob((job) => restoreDatabase(job, permitForOwnClient(driver), { connectionId, database }, path)),
  );
}
