import { z } from 'zod';
import { id } from '../../../shared/contract/common';
import type { FileFormat } from './stored-file';

/**
 * The servers that each connection found when it last connected, by address and by process id. An empty list marks a
 * new connection that has yet to connect. One that is not listed is older than this file.
 */
export type ReachedServers = Record<string, string[]>;

export const reachedFormat: FileFormat<ReachedServers> = {
  version: 1,
  schema: z.record(id, z.array(z.string())),
  empty: {},
};
