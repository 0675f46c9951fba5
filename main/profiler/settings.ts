// This file reads and writes the profiler's settings on one member.
import type { MemberLevel, MemberSettings } from '../../shared/contract/profiler';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import type { ProfileLevel } from '../../shared/profiler/changed-settings';
import type { DatabaseTarget } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import type { LiveConnection } from '../core/connections/live-connection';
import { withPlainRefusal } from '../core/errors/plain-refusal';
import { noteLacking, requireCapability } from '../core/metadata/capabilities';
import { operate, UNCANCELLED, type Scope } from '../core/operations/operation';
import type { WritePermit } from '../core/operations/write-permit';

interface Reply {
  was: number;
  slowms: number;
  sampleRate?: number;
  filter?: unknown;
}

/** The server does not record this command in the profile, so it may be repeated at any level. */
export async function readSettings(driver: Driver, database: string, signal: AbortSignal): Promise<MemberSettings> {
  const request = operate(driver, { signal, deadlineMs: limits.countDeadlineMs }, ({ db, options }) =>
    db(database).command({ profile: -1 }, options),
  );
  const reply = (await withPlainRefusal('offer the profiler', request)) as Reply;
  return {
    level: reply.was,
    slowMs: reply.slowms,
    sampleRate: reply.sampleRate ?? 1,
    filtered: reply.filter !== undefined,
  };
}

/** The sample rate and the filter are not named, which leaves them as they are. */
export async function writeSettings(
  driver: Driver,
  database: string,
  { level, slowMs }: ProfileLevel,
  permit: WritePermit | undefined,
): Promise<void> {
  const send = ({ db, options }: Scope): Promise<unknown> =>
    db(database).command({ profile: level, slowms: slowMs }, options);
  // Putting a level back takes no permit, because it must work on a connection that has since been made read-only.
  await (permit ? permit.forMember(driver).run({}, send) : operate(driver, { signal: UNCANCELLED }, send));
}

/** Profiler settings last as long as the server's process. Its id is the same whichever connection or tunnel reaches it. */
export async function readProcessId(driver: Driver): Promise<string | undefined> {
  const { topologyVersion } = (await operate(
    driver,
    { signal: UNCANCELLED, deadlineMs: limits.countDeadlineMs },
    ({ db, options }) => db('admin').command({ hello: 1 }, options),
  )) as { topologyVersion?: { processId: { toHexString(): string } } };
  return topologyVersion?.processId.toHexString();
}

export async function readProfilerLevels(
  { driver, members }: LiveConnection,
  { database }: DatabaseTarget,
  signal: AbortSignal,
): Promise<MemberLevel[]> {
  await requireCapability(driver, 'profiler');
  const levels = await members.each((member) => readSettings(member, database, signal));
  const refusal = levels.every(({ error }) => error?.name === 'NotSupported') && levels[0]?.error;
  if (!refusal) return levels;
  await noteLacking(driver, 'profiler', refusal.message);
  throw new SextantError(refusal.name, refusal.message);
}
