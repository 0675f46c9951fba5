import { z } from 'zod';
import type { ErrorData } from '../errors';
import { limits } from '../limits';
import type { ProfileFacts } from '../profiler/entry';
import type { ServerRole } from '../telemetry/records';
import { consent, databaseTarget, filePath, id, nothing, type DatabaseTarget } from './common';
import { call, subscription } from './define';

export interface ProfileEntry extends ProfileFacts {
  id: number;
  /** Empty for a log's. */
  member: string;
  shape: string;
}

export interface ShapeTotals {
  key: string;
  namespace: string;
  shape: string;
  count: number;
  totalMs: number;
  worstMs: number;
  scans: number;
}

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
export type ProfileLevel = z.infer<typeof level>;

export interface MemberLevel {
  address: string;
  role: ServerRole;
  /** With `partial`, a sample rate or a filter keeps some operations out. */
  value?: ProfileLevel & { partial: boolean };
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
  /** The databases whose level Sextant has changed, and would put back on disconnecting. */
  watchChanged: subscription(nothing).emits<DatabaseTarget[]>(),
  /** Puts the earlier levels back, or with `keep` forgets them. */
  leave: call(z.strictObject({ target: databaseTarget, keep: z.boolean() })).returns(),
  /** A tab's source is read from the first time that it is looked at until `close`. */
  view: call(z.strictObject({ source, filter })).returns<ProfileView>(),
  /** As the server wrote it. Nothing once it has been let go. */
  record: call(z.strictObject({ tabId: id, id: z.int() })).returns<Uint8Array | undefined>(),
  close: call(z.strictObject({ tabId: id })).returns(),
};
