import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { freePorts } from '../core/child-processes/ports';
import { isAlive } from '../core/child-processes/wait';
import { resolveOldMongod } from '../testing/old-servers';
import { removeDir, scratchDir } from '../testing/server';
import { pidInLockFile } from './mongod';
import { findRouter, startMongos } from './router';
import { SET_NAMES } from './sharded-cluster';
import { ShardedPlayground } from './sharded-playground';

const dir = scratchDir();
const playground = new ShardedPlayground(dir);
const start = () => playground.start(() => undefined);
const stored = () => JSON.parse(readFileSync(join(dir, 'playground.json'), 'utf8')).data;
let uri;

function shopOf(address) {
  const client = new MongoClient(address);
  onTestFinished(() => client.close());
  return client.db('shop');
}

async function occupy(port) {
  const server = createServer((socket) => socket.destroy());
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
}

beforeAll(async () => void (uri = await start()), 180_000);
afterAll(async () => {
  await playground.stop();
  removeDir(dir);
});

test('spreads the orders over both shards, and needs the password', async () => {
  const orders = shopOf(uri).collection('orders');
  const shards = await orders.aggregate([{ $collStats: { count: {} } }, { $sort: { shard: 1 } }]).toArray();
  expect(shards.map(({ shard }) => shard)).toEqual(['shard-a', 'shard-b']);
  for (const { count } of shards) expect(count).toBeGreaterThan(20_000);
  expect(await orders.countDocuments()).toBe(50_000);
  expect(await shopOf(uri).collection('revenueByCountry').countDocuments()).toBe(12);
  const anonymous = shopOf(uri.replace(/\/\/.*@/, '//'));
  await expect(anonymous.collection('orders').findOne()).rejects.toThrow(/requires authentication/);
});

test('stops every process, and restarts on its data even if the router must move', async () => {
  const writer = shopOf(uri);
  await writer.collection('notes').insertOne({ _id: 1 });
  await writer.client.close();
  const members = await Promise.all(SET_NAMES.map((name) => pidInLockFile(join(dir, name))));
  expect(members.map(isAlive)).toEqual([true, true, true]);
  await playground.stop();
  expect(members.map(isAlive)).toEqual([false, false, false]);

  await occupy(stored().routerPort);
  const moved = await start();
  expect(moved).not.toBe(uri);
  expect(await shopOf(moved).collection('notes').countDocuments()).toBe(1);
  expect(await shopOf(moved).collection('orders').countDocuments()).toBe(50_000);
}, 180_000);

test('names the port that a member needs and cannot have', async () => {
  await playground.stop();
  const port = stored().memberPorts['shard-b'];
  await occupy(port);
  await expect(start()).rejects.toThrow(`needs port ${port}, which is in use`);
});

test('says why a mongod cannot that has no router and no mongos', async () => {
  await expect(findRouter(await resolveOldMongod('4.4'))).rejects.toThrow(
    'has none built in, and there is no mongos beside it',
  );
});

test('starts the shop behind a real mongos', async () => {
  await playground.stop();
  vi.stubEnv('SEXTANT_MONGOD', await resolveOldMongod('6.0'));
  const folder = scratchDir();
  const older = new ShardedPlayground(folder);
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await older.stop();
    removeDir(folder);
  });
  const shop = shopOf(await older.start(() => undefined));
  expect(await shop.admin().serverStatus()).toMatchObject({ process: 'mongos', version: '6.0.16' });
  expect(await shop.collection('orders').countDocuments()).toBe(50_000);
}, 180_000);

test('prefers a mongos beside the mongod, and passes on why it stopped', async () => {
  const folder = join(dir, 'bin');
  const mongos = join(folder, 'mongos');
  mkdirSync(folder);
  symlinkSync(process.env.SEXTANT_MONGOD, join(folder, 'mongod'));
  writeFileSync(mongos, '#!/bin/sh\n[ "$1" = --version ] && exit 0\necho no config server\nexit 3\n', { mode: 0o755 });
  expect(await findRouter(join(folder, 'mongod'))).toEqual({ kind: 'mongos', executable: mongos });
  const [port, config] = await freePorts([0, 0]);
  await expect(startMongos(mongos, join(folder, 'log'), port, `c/127.0.0.1:${config}`, [])).rejects.toThrow(
    'mongos stopped with code 3: no config server',
  );
});
