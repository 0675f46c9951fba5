import { z } from 'zod';
import type { ErrorData } from '../errors';
import { limits } from '../limits';
import type { ProfileLevel } from '../profiler/changed-settings';
import type { ProfileEntry, ShapeTotals } from '../profiler/totals';
import type { DatabaseTarget } from '../query/target';
import type { ServerRole } from '../telemetry/records';
import { consent, databaseTarget, filePath, id, nothing } from './common';
import { call, subscription } from './define';

export interface ProfileView {
  entries: ProfileEntry[];
  /** By total time. */
  shapes: ShapeTotals[];
  matching: number;
  seen: number;
  /** From 0 to 1 while a log is being read. */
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
  /** The databases of open connections whose level Sextant has changed and not put back. */
  watchChanged: subscription(nothing).emits<DatabaseTarget[]>(),
  /** The databases that an earlier run left changed. Each is given once while the connection stays open. */
  leftOver: call(z.strictObject({ connectionId: id })).returns<DatabaseTarget[]>(),
  /** Puts the earlier levels back, or with `keep` forgets them. It gives the members where someone else's change stays. */
  leave: call(z.strictObject({ target: databaseTarget, keep: z.boolean() })).returns<string[]>(),
  /** A tab's source is read from the first time that it is looked at until `close`. */
  view: call(z.strictObject({ source, filter })).returns<ProfileView>(),
  /** As the server wrote it. Nothing once it has been let go. */
  record: call(z.strictObject({ tabId: id, id: z.int() })).returns<Uint8Array | undefined>(),
  close: call(z.strictObject({ tabId: id })).returns(),
};
