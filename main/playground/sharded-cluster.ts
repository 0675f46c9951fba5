// This file starts a router, a config server and two shards on loopback. It carries on from wherever an earlier start
// stopped.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MongoClient, MongoServerError, type Db } from 'mongodb';
import { LOOPBACK } from '../core/child-processes/ports';
import type { TetheredProcess } from '../core/child-processes/tethered';
import { waitFor } from '../core/child-processes/wait';
import { startMongod } from './mongod';
import { BUILT_IN_ROUTER_ARGS, findRouter, startMongos, type Router } from './router';

const CONFIG_SET = 'config-servers';
export const SHARD_NAMES = ['shard-a', 'shard-b'] as const;
/** The replica sets of the cluster. Each has one member, whose data is in a folder of the set's name. */
export const SET_NAMES = [CONFIG_SET, ...SHARD_NAMES] as const;
export type SetName = (typeof SET_NAMES)[number];

const MEMBER_ARGS = ['--wiredTigerCacheSizeGB', '0.25', '--oplogSize', '200'];
const ALREADY_INITIALIZED = 23;

export interface ClusterOptions {
  mongod: string;
  dir: string;
  routerPort: number;
  /** The cluster stores these addresses, so they must be the same at every start. */
  memberPorts: Record<SetName, number>;
  /** The members' shared secret. With one, the cluster requires authentication. */
  key?: string;
  report?: (step: string) => void;
}

export interface ShardedCluster {
  address: string;
  shards: { name: string; address: string }[];
  stop(): Promise<void>;
}

function addressOf(port: number): string {
  return `${LOOPBACK}:${port}`;
}

/** Runs `work` under the members' own account, which works before any user exists. */
export async function asClusterMember<T>(
  address: string,
  key: string | undefined,
  work: (admin: Db) => Promise<T>,
): Promise<T> {
  // The account lives in `local`, which a router refuses. A server with test commands on takes it on `admin` too.
  const account = key ? { auth: { username: '__system', password: key }, authSource: 'admin' } : {};
  const client = new MongoClient(`mongodb://${address}`, { directConnection: true, ...account });
  try {
    return await work(client.db('admin'));
  } finally {
    await client.close();
  }
}

async function securityArgs({ dir, key }: ClusterOptions): Promise<string[]> {
  if (!key) return [];
  const keyFile = join(dir, 'members.key');
  await writeFile(keyFile, key, { mode: 0o600 });
  // A shard has no users of its own, so it would otherwise let any local process create the first one.
  return ['--keyFile', keyFile, '--setParameter', 'enableLocalhostAuthBypass=0'];
}

function roleArgs(name: SetName, router: Router, routerPort: number): string[] {
  const role = name === CONFIG_SET ? '--configsvr' : '--shardsvr';
  if (router.kind === 'mongos') return [role];
  const routes = name === CONFIG_SET ? ['--routerPort', String(routerPort)] : [];
  return [role, ...BUILT_IN_ROUTER_ARGS, ...routes];
}

async function formSet(name: SetName, { memberPorts, key }: ClusterOptions): Promise<void> {
  const host = addressOf(memberPorts[name]);
  const config = { _id: name, configsvr: name === CONFIG_SET, members: [{ _id: 0, host }] };
  await asClusterMember(host, key, async (admin) => {
    await admin.command({ replSetInitiate: config }).catch((error: unknown) => {
      if (!(error instanceof MongoServerError && error.code === ALREADY_INITIALIZED)) throw error;
    });
    await waitFor(`${name} to elect a primary`, async () => (await admin.command({ isMaster: 1 })).ismaster === true);
  });
}

/** Waits for all, so that nothing is still starting when a failure is cleaned up. */
async function allOrFirstFailure(steps: Promise<unknown>[]): Promise<void> {
  for (const step of await Promise.allSettled(steps)) if (step.status === 'rejected') throw step.reason;
}

export async function startCluster(options: ClusterOptions): Promise<ShardedCluster> {
  const { mongod, dir, routerPort, memberPorts, key, report } = options;
  const router = await findRouter(mongod);
  const security = await securityArgs(options);
  const address = addressOf(routerPort);
  const shards = SHARD_NAMES.map((name) => ({ name, address: addressOf(memberPorts[name]) }));
  const processes: TetheredProcess[] = [];
  const stop = async (): Promise<void> => {
    await Promise.all(processes.map((running) => running.stop()));
  };
  const startMember = async (name: SetName): Promise<void> => {
    const args = ['--replSet', name, ...roleArgs(name, router, routerPort), ...MEMBER_ARGS, ...security];
    processes.push(await startMongod(mongod, join(dir, name), memberPorts[name], args));
    await formSet(name, options);
  };

  try {
    report?.('Starting a config server and two shards');
    await allOrFirstFailure(SET_NAMES.map(startMember));
    if (router.kind === 'mongos') {
      const configServers = `${CONFIG_SET}/${addressOf(memberPorts[CONFIG_SET])}`;
      processes.push(
        await startMongos(router.executable, join(dir, 'mongos.log'), routerPort, configServers, security),
      );
    }
    report?.(router.kind === 'mongos' ? `Routing with ${router.executable}` : "Routing with mongod's built-in router");
    await asClusterMember(address, key, async (admin) => {
      // Adding a shard that the cluster already has changes nothing.
      for (const shard of shards) await admin.command({ addShard: `${shard.name}/${shard.address}` });
      await admin.command({ balancerStop: 1 });
    });
  } catch (error) {
    await stop();
    throw error;
  }
  return { address, shards, stop };
}
