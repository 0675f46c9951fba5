import { z } from 'zod';
import type { ErrorData } from '../errors';
import { consent, id } from './common';
import { call } from './define';

export interface RunningOperation {
  member: string;
  /** Text on a sharded cluster. */
  opid: number | string;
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

const member = z.strictObject({ connectionId: id, member: z.string().max(300) });

export const activityContract = {
  operations: call(z.strictObject({ connectionId: id })).returns<Activity>(),
  kill: call(member.extend({ opid: z.union([z.int(), z.string().max(200)]), consent })).returns(),
  sample: call(member).returns<ServerSample>(),
};
