import { once } from 'node:events';
import { createServer } from 'node:net';
import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openPage } from '../testing/page';
import { startProxy } from '../testing/proxy';
import { removeDir, scratchDir } from '../testing/server';
import { Playground } from './playground';

const dir = scratchDir();
const playground = new Playground(dir);
const start = () => playground.start(() => undefined);
const portsOf = (uri) => [...uri.matchAll(/127\.0\.0\.1:(\d+)/g)].map(([, port]) => Number(port));

function shopOf(uri) {
  const client = new MongoClient(uri);
  onTestFinished(() => client.close());
  return client.db('shop');
}

beforeAll(start);
afterAll(async () => {
  await playground.stop();
  removeDir(dir);
});

test('is three members that hold the shop and need the password', async () => {
  const shop = shopOf(playground.uri());
  const { members } = await shop.admin().command({ replSetGetStatus: 1 });
  expect(members.map(({ stateStr }) => stateStr).sort()).toEqual(['PRIMARY', 'SECONDARY', 'SECONDARY']);
  expect(await shop.collection('orders').countDocuments()).toBe(50_000);
  expect(await shop.collection('orders').indexes()).toHaveLength(4);
  expect(await shop.collection('revenueByCountry').countDocuments()).toBe(12);
  expect(
    await shop
      .collection('bsonTypes')
      .aggregate([{ $group: { _id: { $type: '$value' } } }])
      .toArray(),
  ).toHaveLength(21);
  await expect(
    shopOf(playground.uri().replace(/\/\/.*@/, '//'))
      .collection('orders')
      .findOne(),
  ).rejects.toThrow(/requires authentication/);
});

test('members that advertise unreachable names are listed, and a direct connection works', async () => {
  const ports = portsOf(playground.uri());
  // The members listen on 127.0.0.1 only, so the same ports on 127.0.0.2 refuse.
  const rewrite = (chunk) => Buffer.from(chunk.toString('latin1').replaceAll('127.0.0.1:', '127.0.0.2:'), 'latin1');
  const proxy = await startProxy(ports[0], { rewrite });
  onTestFinished(proxy.stop);
  const { call } = await openPage();
  const uri = playground.uri().replace(/@.*/, `@${proxy.address}/`);
  const error = await call('connections.test', { uri }).catch((error) => error);
  expect(error).toMatchObject({
    directAddress: proxy.address,
    message: expect.stringContaining('advertises names that cannot be reached'),
  });
  expect(error.members.map(({ problem }) => problem).sort()).toEqual(
    ports.map((port) => `connect ECONNREFUSED 127.0.0.2:${port}`).sort(),
  );
  const checked = await call('connections.check', { uri });
  expect(checked.map(({ origin, steps }) => `${origin} ${steps.TCP.state} ${steps.Login?.state}`)).toEqual([
    'seed ok ok',
    ...Array(3).fill('advertised failed undefined'),
  ]);
  expect(checked[1].fix.text).toContain('Use a direct connection');
  const direct = await call('connections.test', { uri: `${uri}?directConnection=true` });
  expect(direct.deployment).toBe('replica set playground with 3 members');
});

test('keeps its data when a port has been taken, and loses it on a reset', async () => {
  const before = playground.uri();
  const writer = shopOf(before);
  await writer.collection('notes').insertOne({ _id: 1 }, { writeConcern: { w: 3 } });
  await writer.client.close();
  await playground.stop();
  const squatter = createServer((socket) => socket.destroy());
  await once(squatter.listen(portsOf(before)[0], '127.0.0.1'), 'listening');
  onTestFinished(() => void squatter.close());

  const moved = shopOf(await start());
  expect(playground.uri()).not.toBe(before);
  expect(await moved.collection('notes').countDocuments()).toBe(1);
  await moved.client.close();

  await playground.erase();
  const fresh = shopOf(await start());
  expect(await fresh.collection('notes').countDocuments()).toEqual(0);
  expect(await fresh.collection('orders').countDocuments()).toEqual(50_000);
}, 180_000);
