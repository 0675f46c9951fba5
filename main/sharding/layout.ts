// This file asks a router what stands behind it. Sextant never connects to a shard or a config server itself.
import type { Document } from 'mongodb';
import { replicaSetOf, type ClusterLayout, type MonitoredSets, type ShardView } from '../../shared/sharding/layout';
import { compareNames } from '../../shared/sharding/placement';
import type { Driver } from '../core/client/driver';
import { describeError } from '../core/errors/describe-error';
import { isNotAllowed, isUnsupported } from '../core/errors/refusals';
import { operate, type Scope } from '../core/operations/operation';

const ANSWER_MS = 3_000;
/** A router reports to the config servers every ten seconds. */
const ACTIVE_ROUTER_MS = 60_000;
const MOST_ROUTERS = 200;

interface ListedShard {
  _id: string;
  host: string;
  tags?: string[];
  draining?: boolean;
}

interface Answer<T> {
  value?: T;
  error?: unknown;
}

async function activeRouters({ db, options }: Scope): Promise<string[]> {
  const recent = { $expr: { $gt: ['$ping', { $subtract: ['$$NOW', ACTIVE_ROUTER_MS] }] } };
  const routers = db('config').collection<{ _id: string }>('mongos');
  const found = await routers.find(recent, { ...options, limit: MOST_ROUTERS }).toArray();
  return found.map(({ _id }) => _id).sort(compareNames);
}

/** The router keeps this map in memory, so it can give it while the config servers are down. */
function shardsInMap(map: Record<string, string> | undefined): ListedShard[] | undefined {
  if (!map) return undefined;
  // MongoDB 4.4 also lists each shard under every address that it has.
  const named = Object.entries(map).filter(([name]) => name !== 'config' && !name.includes(':'));
  return named.map(([_id, host]) => ({ _id, host }));
}

function isRefused({ error }: Answer<unknown>): boolean {
  return isNotAllowed(error) || isUnsupported(error);
}

function whyMissing({ error }: Answer<unknown>, command: string): string {
  if (isNotAllowed(error)) return `This account may not run ${command}.`;
  if (isUnsupported(error)) return `This server does not have ${command}.`;
  return `${command} failed: ${describeError(error).message}`;
}

function notesOn(
  layout: Omit<ClusterLayout, 'notes'>,
  answers: Record<'listed' | 'map' | 'pools', Answer<unknown>>,
): string[] {
  const { listed, map, pools } = answers;
  if (!layout.shards && !layout.configServers && isNotAllowed(listed.error))
    return ['Only the routers are shown. This account may not list the shards, which the clusterMonitor role allows.'];
  const notes: string[] = [];
  if (listed.error)
    notes.push(`${layout.shards ? 'Zones are' : 'The shards are'} not shown. ${whyMissing(listed, 'listShards')}`);
  if (map.error) notes.push(`The config servers are not shown. ${whyMissing(map, 'getShardMap')}`);
  if (pools.error) notes.push(`The roles of members are not shown. ${whyMissing(pools, 'connPoolStats')}`);
  return notes;
}

export async function layoutOf(driver: Driver, signal: AbortSignal): Promise<ClusterLayout> {
  const ask = <T>(work: (scope: Scope) => Promise<T>): Promise<Answer<T>> =>
    operate(driver, { signal, deadlineMs: ANSWER_MS, fromPrimary: true, comment: 'sextant inspector' }, work).then(
      (value) => ({ value }),
      (error: unknown) => ({ error }),
    );
  const command = (name: string): Promise<Answer<Document>> =>
    ask(({ db, options }) => db('admin').command({ [name]: 1 }, options));

  // These go one at a time, so that looking at the cluster does not grow the pool that it shows.
  const map = await command('getShardMap');
  const pools = await command('connPoolStats');
  const listed = await command('listShards');
  // The rest needs the config servers too, so it would only wait for them again.
  const configAnswers = !listed.error || isRefused(listed);
  const balancer = configAnswers ? await command('balancerStatus') : {};
  const routers = configAnswers ? await ask(activeRouters) : {};

  const addresses = map.value?.map as Record<string, string> | undefined;
  const monitored = pools.value?.replicaSets as MonitoredSets | undefined;
  const shards = (listed.value?.shards as ListedShard[] | undefined) ?? shardsInMap(addresses);
  const shardOf = ({ _id, host, tags = [], draining = false }: ListedShard): ShardView => ({
    name: _id,
    zones: tags,
    draining,
    ...replicaSetOf(host, monitored),
  });
  const layout: Omit<ClusterLayout, 'notes'> = {
    configServers: addresses?.config === undefined ? undefined : replicaSetOf(addresses.config, monitored),
    shards: shards?.map(shardOf).sort((a, b) => compareNames(a.name, b.name)),
    activeRouters: routers.value,
    balancer: balancer.value && (balancer.value.mode === 'off' ? 'off' : 'on'),
    refused: isRefused(map) && isRefused(listed),
  };
  return { ...layout, notes: notesOn(layout, { listed, map, pools }) };
}
