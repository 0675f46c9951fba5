import { z } from 'zod';
import type { ErrorData } from '../errors';
import { limits } from '../limits';
import { consent, id } from './common';
import { call } from './define';

export interface RunningOperation {
  /** It stays the same while the operation runs, although its parts on the shards come and go. */
  key: string;
  member: string;
  /** On a sharded cluster this is text, or a list where the operation has several parts. */
  opid: number | string | string[];
  /** The shards that are working on it now. */
  shards: string[];
  name: string;
  namespace: string;
  ms: number;
  plan?: string;
  application?: string;
  client?: string;
  waiting: boolean;
  killing: boolean;
  /** It is the server's own work, or waits for data as monitors and tailing cursors do. */
  background: boolean;
  /** As shell syntax. */
  command: string;
  message?: string;
}

export interface Activity {
  operations: RunningOperation[];
  notes: string[];
  /** No member could be asked. */
  error?: ErrorData;
}

/** Counters since the server started, but for `connections`, `active` and the memory. */
export interface ServerSample {
  at: number;
  figures: Partial<
    Record<
      | 'query'
      | 'insert'
      | 'update'
      | 'delete'
      | 'getmore'
      | 'command'
      | 'connections'
      | 'active'
      | 'bytesIn'
      | 'bytesOut'
      | 'resident'
      | 'cache',
      number
    >
  >;
}

const shardOpid = z.string().max(200);
const opid = z.union([z.int(), shardOpid, z.array(shardOpid).max(limits.inspectorRows)]);
const member = z.strictObject({ connectionId: id, member: z.string().max(300) });

export const activityContract = {
  operations: call(z.strictObject({ connectionId: id })).returns<Activity>(),
  kill: call(member.extend({ opid, consent })).returns(),
  sample: call(member).returns<ServerSample>(),
};
