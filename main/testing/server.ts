import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { freePorts } from '../core/child-processes/ports';
import { waitFor } from '../core/child-processes/wait';
import { startMongod } from '../playground/mongod';

export const scratchDir = () => mkdtempSync(join(tmpdir(), 'sextant-test-'));
export const removeDir = (dir: string) => rmSync(dir, { recursive: true, force: true, maxRetries: 5 });

/**
 * Starts a real mongod, standalone or a set of one, with a client for arranging and checking. With `auth`, that client
 * is root.
 */
export async function startServer({
  auth = false,
  cacheGb = 0.5,
  replicaSet = false,
  args = [],
  options = '',
  executable = process.env.SEXTANT_MONGOD,
} = {}) {
  const dir = scratchDir();
  const [port] = await freePorts([0]);
  const launch = () =>
    startMongod(executable, dir, port, [
      '--wiredTigerCacheSizeGB',
      String(cacheGb),
      ...(auth ? ['--auth'] : []),
      ...(replicaSet ? ['--replSet', 'one'] : []),
      ...args,
    ]);
  let mongod = await launch();
  const address = `127.0.0.1:${port}`;
  if (replicaSet) {
    const first = new MongoClient(`mongodb://${address}/?directConnection=true`);
    await first.db('admin').command({ replSetInitiate: { _id: 'one', members: [{ _id: 0, host: address }] } });
    await waitFor('a primary', async () => (await first.db('admin').command({ hello: 1 })).isWritablePrimary);
    await first.close();
  }
  if (auth) {
    const first = new MongoClient(`mongodb://${address}/?${options}`);
    await first.db('admin').command({ createUser: 'root', pwd: 'root', roles: ['root'] });
    await first.close();
  }
  const client = new MongoClient(`mongodb://${auth ? 'root:root@' : ''}${address}/?${options}`);
  return {
    dir,
    port,
    address,
    uri: `mongodb://${address}/`,
    client,
    halt: () => mongod.stop(),
    resume: async () => void (mongod = await launch()),
    stop: async () => {
      await client.close();
      await mongod.stop();
      removeDir(dir);
    },
  };
}

/** Holds these commands from Sextant's client on the server. Returns the function that stops holding new ones. */
export async function holdCommands(client: MongoClient, failCommands: string[], blockTimeMS = 60_000) {
  const configure = (mode, data = {}) => client.db('admin').command({ configureFailPoint: 'failCommand', mode, data });
  await configure('alwaysOn', { failCommands, blockConnection: true, blockTimeMS, appName: 'Sextant' });
  return () => configure('off');
}

/** Returns what the server is doing, or keeping a cursor for, on behalf of this comment. */
export async function serverWork(client: MongoClient, comment: string) {
  const mine = { $or: [{ 'command.comment': comment }, { 'cursor.originatingCommand.comment': comment }] };
  const list = (localOps: boolean) =>
    client
      .db('admin')
      .aggregate([{ $currentOp: { idleCursors: true, allUsers: true, localOps } }, { $match: mine }])
      .toArray();
  const work = await list(false);
  // A router lists what it is doing itself only when asked to.
  return work.length > 0 ? work : list(true);
}

/** Makes the next `times` of these commands from Sextant's client fail as `how` says. */
export function failCommands(client: MongoClient, commands: string[], how: object, times = 1) {
  const data = { failCommands: commands, appName: 'Sextant', ...how };
  return client.db('admin').command({ configureFailPoint: 'failCommand', mode: times > 0 ? { times } : 'off', data });
}

/**
 * Stops Sextant's writes just before the server makes them. `reached` resolves once one is waiting there, and
 * `release` lets it go on.
 */
export async function pauseAt(client: MongoClient, failPoint: string, { skip = 0, data = {} } = {}) {
  const admin = client.db('admin');
  const { count } = await admin.command({ configureFailPoint: failPoint, mode: skip ? { skip } : 'alwaysOn', data });
  return {
    reached: () => admin.command({ waitForFailPoint: failPoint, timesEntered: count + 1, maxTimeMS: 30_000 }),
    release: () => admin.command({ configureFailPoint: failPoint, mode: 'off' }),
  };
}
