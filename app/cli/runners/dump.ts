import { dumpDatabase } from '../../../main/dump/dump';
import { connectionId, runConnected } from './connection';
import { runJob } from './job';

export interface DumpRequest {
  uri: string;
  database: string;
  path: string;
  gzip: boolean;
}

export function run({ uri, database, path, gzip }: DumpRequest): Promise<number> {
  return runConnected({ uri, writes: false }, (driver) =>
    runJob((job) => dumpDatabase(job, driver, { connectionId, database }, path, gzip)),
  );
}
