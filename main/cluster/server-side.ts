// What the servers say of themselves, to set beside what a client sees.
import type { Document } from 'mongodb';
import type { ServerConnections, SetMember } from '../../shared/contract/cluster';
import { limits } from '../../shared/limits';
import type { Link } from '../connections/link';
import { describeError } from '../operations/describe-error';
import type { Driver } from '../operations/driver';
import { operate } from '../operations/operation';

interface StatusMember {
  name: string;
  stateStr: string;
  state: number;
  optimeDate?: Date;
  syncSourceHost?: string;
  lastHeartbeatMessage?: string;
  self?: boolean;
}

const STATUS_DEADLINE_MS = 2_000;
const PRIMARY_STATE = 1;
const SECONDARY_STATE = 2;

export async function setStatus(driver: Driver, signal: AbortSignal): Promise<{ term?: number; members: SetMember[] }> {
  const status = await operate(
    driver,
    { signal, deadlineMs: STATUS_DEADLINE_MS, comment: 'sextant inspector' },
    ({ db, options }) =>
      db('admin').command({ replSetGetStatus: 1 }, { ...options, readPreference: 'primaryPreferred' }),
  );
  const members = status.members as StatusMember[];
  const applied = ({ optimeDate }: StatusMember): number => Number(optimeDate ?? 0);
  const newest = Math.max(
    ...members.filter(({ state }) => state === PRIMARY_STATE || state === SECONDARY_STATE).map(applied),
  );
  return {
    term: typeof status.term === 'number' ? status.term : undefined,
    members: members.map((member) => ({
      address: member.name,
      state: member.stateStr,
      lagMs: member.state === SECONDARY_STATE ? newest - applied(member) : undefined,
      syncSource: member.syncSourceHost || undefined,
      message: member.lastHeartbeatMessage || undefined,
      answered: member.self ?? false,
    })),
  };
}

const BY_APPLICATION: Document[] = [
  { $currentOp: { allUsers: true, idleConnections: true, localOps: true } },
  {
    $project: {
      active: 1,
      from: { $ifNull: ['$client', '$client_s'] },
      app: { $ifNull: ['$appName', '$clientMetadata.application.name'] },
      driver: '$clientMetadata.driver.name',
    },
  },
  { $match: { from: { $type: 'string' } } },
  {
    $set: {
      host: {
        $arrayElemAt: [
          { $getField: { field: 'captures', input: { $regexFind: { input: '$from', regex: '^(.*?)(?::\\d+)?$' } } } },
          0,
        ],
      },
    },
  },
  {
    $group: {
      _id: { app: '$app', host: '$host', driver: '$driver' },
      open: { $sum: 1 },
      active: { $sum: { $toInt: '$active' } },
    },
  },
  { $sort: { open: -1, _id: 1 } },
  { $limit: limits.inspectorRows },
  { $replaceWith: { $mergeObjects: ['$_id', { open: '$open', active: '$active' }] } },
];

type Counted = Omit<ServerConnections, 'address'>;

async function connectionsOf(driver: Driver, signal: AbortSignal): Promise<Counted> {
  const result: Counted = { groups: [] };
  await operate(driver, { signal, deadlineMs: limits.countDeadlineMs }, async ({ db, options }) => {
    const { connections } = await db('admin').command(
      { serverStatus: 1, metrics: 0, wiredTiger: 0, locks: 0 },
      options,
    );
    const { current, available } = connections as { current: number; available: number };
    Object.assign(result, { current, limit: current + available });
    result.groups = await db('admin').aggregate<ServerConnections['groups'][number]>(BY_APPLICATION, options).toArray();
  }).catch((error: unknown) => (result.error = describeError(error)));
  return result;
}

export async function serverConnections({ members }: Link, signal: AbortSignal): Promise<ServerConnections[]> {
  const answers = await members.each((driver) => connectionsOf(driver, signal));
  return answers.map(({ address, value, error }) => ({ address, groups: [], error, ...value }));
}
