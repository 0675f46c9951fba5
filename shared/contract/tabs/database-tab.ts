import { z } from 'zod';
import { changesDraft } from '../change-streams';
import { collectionName, databaseName, filePath, id, title } from '../common';

export const databaseTab = z.strictObject({
  kind: z.literal('database'),
  id,
  connectionId: id,
  database: databaseName,
  page: z.enum(['collections', 'profiler', 'changes', 'files', 'migrations']),
  /** The profiler page shows this mongod log in place of the live profiler. */
  log: filePath.optional(),
  changes: changesDraft.optional(),
  bucket: collectionName.optional(),
  migrations: z.strictObject({ dir: filePath, group: title }).optional(),
});
export type DatabaseTab = z.infer<typeof databaseTab>;
