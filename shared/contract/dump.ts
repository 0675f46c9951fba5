import { z } from 'zod';
import { consent, databaseTarget, filePath, target, writeRequest } from './common';
import { call } from './define';
import { wireQueryOrPipeline } from './pipeline';

export interface DumpEntry {
  name: string;
  type: string;
  indexes: number;
  bytes: number;
  /** The reason why the connection's server or account cannot restore this collection. */
  obstacle?: string;
}

export const dumpContract = {
  /** Asks the user where to write, and returns the job's id, or undefined if the user cancels. */
  dump: call(z.strictObject({ target: databaseTarget, gzip: z.boolean() })).returns<string | undefined>(),
  inspect: call(z.strictObject({ dir: filePath, target: databaseTarget })).returns<DumpEntry[]>(),
  restore: call(z.strictObject({ target: databaseTarget, dir: filePath, consent })).returns<string>(),
  copy: call(
    writeRequest.extend({ source: target, subject: wireQueryOrPipeline, mode: z.enum(['insert', 'upsert']) }),
  ).returns<string>(),
};
