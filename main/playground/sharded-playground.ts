import { randomBytes, randomInt } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Db } from 'mongodb';
import { z } from 'zod';
import { messageOf, SextantError } from '../../shared/errors';
import { resolveMongod } from '../binaries/mongod';
import type { ReportProgress } from '../binaries/resolve';
import { freePorts, LOOPBACK } from '../core/child-processes/ports';
import { isAlive, waitFor } from '../core/child-processes/wait';
import { StoredFile } from '../core/storage/stored-file';
import { pidInLockFile, versionOfData } from './mongod';
import { acceptsLogin } from './playground';
import { asClusterMember, SET_NAMES, startCluster, type ShardedCluster } from './sharded-cluster';
import { seedShop } from './shop';

const storedState = z.strictObject({
  routerPort: z.int(),
  memberPorts: z.record(z.enum(SET_NAMES), z.int()),
  password: z.string(),
  key: z.string(),
  seeded: z.boolean(),
});
type State = z.infer<typeof storedState>;

const USER = 'playground';
const PREVIOUS_RUN_MS = 20_000;
/** No system gives these ports to outgoing connections, so the members are likely to find theirs free again. */
const QUIET_PORTS = { from: 21_000, to: 26_000 };

function uriOf({ routerPort, password }: State): string {
  return `mongodb://${USER}:${password}@${LOOPBACK}:${routerPort}/shop?authSource=admin`;
}

async function newState(): Promise<State> {
  const first = randomInt(QUIET_PORTS.from, QUIET_PORTS.to);
  const [routerPort = 0, config = 0, shardA = 0, shardB = 0] = await freePorts([0, 1, 2, 3].map((n) => first + n));
  return {
    routerPort,
    memberPorts: { 'config-servers': config, 'shard-a': shardA, 'shard-b': shardB },
    password: randomBytes(18).toString('hex'),
    key: randomBytes(48).toString('hex'),
    seeded: false,
  };
}

/** Order numbers only rise, so a ranged key would send every new order to one shard. */
async function shardOrders(shop: Db): Promise<void> {
  await shop.admin().command({ enableSharding: shop.databaseName });
  await shop.admin().command({ shardCollection: `${shop.databaseName}.orders`, key: { number: 'hashed' } });
}

async function createUser(admin: Db, password: string): Promise<void> {
  const { users } = await admin.command({ usersInfo: USER });
  if ((users as unknown[]).length === 0) await admin.command({ createUser: USER, pwd: password, roles: ['root'] });
}

/** The shop on a cluster of two shards on loopback, kept in one folder between runs. */
export class ShardedPlayground {
  #cluster: ShardedCluster | undefined;

  constructor(private readonly dir: string) {}

  /** This is true after a start that found another process of the same profile running the cluster. */
  get borrowed(): boolean {
    return this.#cluster === undefined;
  }

  /** Returns the router's URI. */
  async start(report: ReportProgress): Promise<string> {
    try {
      return await this.#start(report);
    } catch (error) {
      await this.stop();
      if (error instanceof SextantError) throw error;
      throw new SextantError('PlaygroundFailed', `The sharded playground did not start. ${messageOf(error)}`, {
        hint: `Try again, or delete ${this.dir} to start afresh.`,
      });
    }
  }

  async stop(): Promise<void> {
    const cluster = this.#cluster;
    this.#cluster = undefined;
    await cluster?.stop();
  }

  async #start(report: ReportProgress): Promise<string> {
    const format = { version: 1, schema: storedState, empty: await newState() };
    const file = await StoredFile.open(join(this.dir, 'playground.json'), format);
    if (file.notice) throw new Error(file.notice);
    if (await this.#runsElsewhere(file.value)) return uriOf(file.value);

    const mongod = await resolveMongod(report, await versionOfData(join(this.dir, 'config-servers')));
    await file.set({ ...file.value, routerPort: await this.#checkPorts(file.value) });
    await writeFile(join(this.dir, 'owner.pid'), String(process.pid));
    const { routerPort, memberPorts, key, password, seeded } = file.value;
    this.#cluster = await startCluster({ mongod, dir: this.dir, routerPort, memberPorts, key, report });
    if (!seeded) {
      await asClusterMember(this.#cluster.address, key, (admin) => createUser(admin, password));
      report('Generating the shop database');
      await seedShop(uriOf(file.value), shardOrders);
      await file.set({ ...file.value, seeded: true });
    }
    return uriOf(file.value);
  }

  /**
   * Says whether another process runs the cluster. If none does, it waits for the members of a killed run to shut down.
   */
  async #runsElsewhere(state: State): Promise<boolean> {
    const members = await Promise.all(SET_NAMES.map((name) => pidInLockFile(join(this.dir, name))));
    if (!members.some(isAlive)) return false;
    const owner = Number(await readFile(join(this.dir, 'owner.pid'), 'utf8').catch(() => '0'));
    if (owner === process.pid || !isAlive(owner)) {
      // If the ids belong to other programs by now, mongod's own lock decides.
      await waitFor('the previous run to stop', () => !members.some(isAlive), PREVIOUS_RUN_MS).catch(() => undefined);
      return false;
    }
    if (state.seeded && (await acceptsLogin(uriOf(state)))) return true;
    throw new SextantError(
      'PlaygroundInUse',
      `Process ${owner} has the sharded playground open, but it is not ready.`,
      {
        hint: 'Wait for that process to print its URI, or stop it.',
      },
    );
  }

  /** The members must have their old ports, and the router may move. Returns the router's port. */
  async #checkPorts({ routerPort, memberPorts }: State): Promise<number> {
    const wanted = SET_NAMES.map((name) => memberPorts[name]);
    const free = await freePorts([...wanted, routerPort]);
    const taken = wanted.find((port, index) => free[index] !== port);
    if (taken !== undefined)
      throw new SextantError(
        'PlaygroundFailed',
        `The sharded playground needs port ${taken}, which is in use. A sharded cluster stores the addresses of its members.`,
        { hint: `Free that port, or delete ${this.dir} to start afresh on other ports.` },
      );
    return free.at(-1) ?? routerPort;
  }
}
