// This file asks the servers about themselves, to compare with what a client sees.
import type { Document } from 'mongodb';
import type { ServerConnections, SetMember } from '../../shared/contract/cluster';
import { limits } from '../../shared/limits';
import type { Driver } from '../core/client/driver';
import type { LiveConnection } from '../core/connections/live-connection';
import { describeError } from '../core/errors/describe-error';
import { withPlainRefusal } from '../core/errors/plain-refusal';
import { operate } from '../core/operations/operation';
import { currentOperations } from '../server-activity/current-op-command';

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

export async function replicaSetStatus(
  driver: Driver,
  signal: AbortSignal,
): Promise<{ term?: number; members: SetMember[] }> {
  const request = operate(
    driver,
    { signal, deadlineMs: STATUS_DEADLINE_MS, comment: 'sextant inspector' },
    ({ db, options }) =>
      db('admin').command({ replSetGetStatus: 1 }, { ...options, readPreference: 'primaryPreferred' }),
  );
  const status = await withPlainRefusal('give the replica set’s own view', request);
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
  {
    $project: {
      active: 1,
      from: { $ifNull: ['$client', '$client_s'] },
      app: { $ifNull: ['$appName', '$clientMetadata.application.name'] },
      driver: '$clientMetadata.driver.name',
    },
  },
  { $match: { from: { $type: 'string' } } },
  { $set: { parts: { $regexFind: { input: '$from', regex: '^(.*?)(?::\\d+)?$' } } } },
  { $set: { host: { $arrayElemAt: ['$parts.captures', 0] } } },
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

type ConnectionCounts = Omit<ServerConnections, 'address'>;

async function totalsOf(driver: Driver, signal: AbortSignal): Promise<Pick<ConnectionCounts, 'current' | 'limit'>> {
  const request = operate(driver, { signal, deadlineMs: limits.countDeadlineMs }, ({ db, options }) =>
    db('admin').command({ serverStatus: 1, metrics: 0, wiredTiger: 0, locks: 0 }, options),
  );
  const { connections } = await withPlainRefusal('give the server’s counters', request);
  const { current, available } = (connections ?? {}) as { current?: number; available?: number };
  return { current, limit: current === undefined || available === undefined ? undefined : current + available };
}

async function groupsOf(driver: Driver, signal: AbortSignal): Promise<Pick<ConnectionCounts, 'groups' | 'error'>> {
  const { value: groups, onlyOwn } = await currentOperations(driver, (whose) =>
    operate(driver, { signal, deadlineMs: limits.countDeadlineMs }, ({ db, options }) => {
      const stages = [{ $currentOp: { ...whose, idleConnections: true, localOps: true } }, ...BY_APPLICATION];
      return db('admin').aggregate<ConnectionCounts['groups'][number]>(stages, options).toArray();
    }),
  );
  const hint = 'The connections of other accounts are not listed.';
  return { groups, error: onlyOwn ? { name: 'OnlyOwn', message: onlyOwn, hint, labels: [] } : undefined };
}

/** An account that may run only one of the two commands still gets that one's answer. */
async function connectionsOf(driver: Driver, signal: AbortSignal): Promise<ConnectionCounts> {
  const failed = (error: unknown): Pick<ConnectionCounts, 'error'> => ({ error: describeError(error) });
  const totals = await totalsOf(driver, signal).catch(failed);
  const groups = await groupsOf(driver, signal).catch(failed);
  return { groups: [], ...groups, ...totals };
}

export async function serverConnections(
  { members }: LiveConnection,
  signal: AbortSignal,
): Promise<ServerConnections[]> {
  const answers = await members.each((driver) => connectionsOf(driver, signal));
  return answers.map(({ address, value, error }) => ({ address, groups: [], error, ...value }));
}
