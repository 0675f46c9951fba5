import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { startMongod } from '../playground/mongod';
import { freePorts } from '../processes/ports';

export const scratchDir = () => mkdtempSync(join(tmpdir(), 'sextant-test-'));
export const removeDir = (dir: string) => rmSync(dir, { recursive: true, force: true, maxRetries: 5 });

/** A real standalone mongod with a client for arranging and checking. With `auth`, that client is root. */
export async function startServer({ auth = false, cacheGb = 0.5 } = {}) {
  const dir = scratchDir();
  const [port] = await freePorts([0]);
  const launch = () =>
    startMongod(process.env.SEXTANT_MONGOD, dir, port, [
      '--wiredTigerCacheSizeGB',
      String(cacheGb),
      ...(auth ? ['--auth'] : []),
    ]);
  let mongod = await launch();
  const address = `127.0.0.1:${port}`;
  if (auth) {
    const first = new MongoClient(`mongodb://${address}`);
    await first.db('admin').command({ createUser: 'root', pwd: 'root', roles: ['root'] });
    await first.close();
  }
  const client = new MongoClient(`mongodb://${auth ? 'root:root@' : ''}${address}`);
  return {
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

/** What the server is doing, or keeping a cursor for, on behalf of this comment. */
export function serverWork(client: MongoClient, comment: string) {
  const mine = { $or: [{ 'command.comment': comment }, { 'cursor.originatingCommand.comment': comment }] };
  return client
    .db('admin')
    .aggregate([{ $currentOp: { idleCursors: true, allUsers: true } }, { $match: mine }])
    .toArray();
}
