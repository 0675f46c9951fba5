import { z } from 'zod';
import type { ErrorData } from '../errors';
import { limits } from '../limits';
import { consent, id } from './common';
import { call } from './define';

export interface RunningOperation {
  /** The key stays the same while the operation runs, although its parts on the shards come and go. */
  key: string;
  member: string;
  /** On a sharded cluster this is text, or a list where the operation has several parts. */
  opid: number | string | string[];
  /** The shards that are working on the operation now. */
  shards: string[];
  name: string;
  namespace: string;
  ms: number;
  plan?: string;
  application?: string;
  client?: string;
  waiting: boolean;
  killing: boolean;
  /** The operation is the server's own work, or waits for data as monitors and tailing cursors do. */
  background: boolean;
  /** The command in shell syntax. */
  command: string;
  message?: string;
}

export interface Activity {
  operations: RunningOperation[];
  notes: string[];
  /** The error is set if no member could be asked. */
  error?: ErrorData;
}

/** The figures are totals since the server started, except for `connections`, `active`, `resident` and `cache`. */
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

export const serverActivityContract = {
  operations: call(z.strictObject({ connectionId: id })).returns<Activity>(),
  kill: call(member.extend({ opid, consent })).returns(),
  sample: call(member).returns<ServerSample>(),
};
