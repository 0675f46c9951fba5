import { z } from 'zod';
import type { ErrorData } from '../errors';
import { limits } from '../limits';
import type { ProfileLevel } from '../profiler/changed-settings';
import type { ProfileEntry, ProfileShapeTotals } from '../profiler/totals';
import type { DatabaseTarget } from '../query/target';
import type { ServerRole } from '../telemetry/records';
import { consent, databaseTarget, filePath, id, nothing } from './common';
import { call, subscription } from './define';

export interface ProfileView {
  entries: ProfileEntry[];
  /** The totals of each query shape, ordered by total time. */
  shapes: ProfileShapeTotals[];
  matching: number;
  seen: number;
  /** The progress from 0 to 1, while a log is being read. */
  progress?: number;
  notes: string[];
  error?: ErrorData;
}

const level = z.strictObject({
  level: z.int().min(0).max(2),
  slowMs: z
    .int()
    .min(-1)
    .max(2 ** 31 - 1),
});

export interface MemberSettings extends ProfileLevel {
  /** The share of slow operations that level 1 records. */
  sampleRate: number;
  /** A filter decides what level 1 records, in place of the threshold and the sample rate. */
  filtered: boolean;
}

export interface MemberLevel {
  address: string;
  role: ServerRole;
  value?: MemberSettings;
  error?: ErrorData;
}

const source = z.strictObject({ tabId: id, target: databaseTarget, log: filePath.optional() });

const filter = z.strictObject({
  search: z.string().max(500),
  scans: z.boolean(),
  own: z.boolean(),
  shape: z.string().max(limits.queryChars).optional(),
  order: z.enum(['latest', 'slowest']),
});
export type ProfileFilter = z.infer<typeof filter>;

export const profilerContract = {
  levels: call(z.strictObject({ target: databaseTarget })).returns<MemberLevel[]>(),
  setLevel: call(
    level.extend({ target: databaseTarget, members: z.array(z.string().max(300)).max(100), consent }),
  ).returns(),
  /** Emits the databases of open connections whose level Sextant has changed and not put back. */
  watchChanged: subscription(nothing).emits<DatabaseTarget[]>(),
  /**
   * Returns the databases whose level an earlier run left changed. Each is returned once while the connection is open.
   */
  leftOver: call(z.strictObject({ connectionId: id })).returns<DatabaseTarget[]>(),
  /**
   * Restores the earlier levels, or with `keep` forgets them. Returns the members on which someone else's change stays.
   */
  leave: call(z.strictObject({ target: databaseTarget, keep: z.boolean() })).returns<string[]>(),
  /** The first call for a tab starts reading its source, and the reading continues until `close`. */
  view: call(z.strictObject({ source, filter })).returns<ProfileView>(),
  /** Returns an entry as the server wrote it, or undefined if it has since been dropped from memory. */
  record: call(z.strictObject({ tabId: id, id: z.int() })).returns<Uint8Array | undefined>(),
  close: call(z.strictObject({ tabId: id })).returns(),
};
