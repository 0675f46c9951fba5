// These tests dump and copy from one kind of deployment to another.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openCollection, storedCollection, textOf } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { queryOf } from '../testing/page';

let current;
beforeAll(async () => {
  current = await startDeployment();
  const db = current.client.db('modern');
  await db.collection('plain').insertOne({ _id: 1 });
  await db.createCollection('packed', { clusteredIndex: { key: { _id: 1 }, unique: true } });
  await db.createCollection('readings', { timeseries: { timeField: 'at', metaField: 'sensor' } });
  await db.collection('readings').insertMany([1, 2].map((n) => ({ at: new Date(n), sensor: 's', _id: n })));
  await db.collection('wild').createIndex({ a: 1, 'b.$**': 1 });
  await db.createCollection('windowed', { viewOn: 'plain', pipeline: [{ $set: { a: { $getField: 'b' } } }] });
});
afterAll(() => current.stop());

async function start(name) {
  const server = await startDeployment({ replicaSet: true }, name);
  onTestFinished(server.stop);
  return server;
}

test.each([
  ['4.4', ['packed', 'readings', 'wild', 'windowed']],
  ['5.0', ['packed', 'readings', 'wild']],
  ['6.0', ['wild']],
])('%s names what it is too old for, before anything is written', async (version, tooNew) => {
  const old = await start(version);
  const { job, call, connect, connectionId, dir } = await openCollection(current);
  const target = { connectionId: await connect(old.uri), database: 'modern' };
  await job('dump.dump', { target: { connectionId, database: 'modern' }, gzip: false });
  const entries = await call('dump.inspect', { target, dir: join(dir, 'modern') });
  expect(entries.filter(({ obstacle }) => obstacle).map(({ name }) => name)).toEqual(tooNew);
  const { error } = await job('dump.restore', { target, dir: join(dir, 'modern') });
  expect(error.message.split('\n')).toEqual(
    tooNew.map((name) => expect.stringMatching(`^${name} cannot be restored here.* or later, and this server is`)),
  );
  expect(await old.client.db('modern').listCollections().toArray()).toEqual([]);

  for (const file of readdirSync(join(dir, 'modern')))
    if (tooNew.some((name) => file.includes(`${name}.`))) rmSync(join(dir, 'modern', file));
  const rest = await job('dump.restore', { target: { ...target, database: 'rest' }, dir: join(dir, 'modern') });
  expect(rest).toMatchObject({ state: 'done', counts: { collections: 5 - tooNew.length, rejected: 0 } });
  const readings = ({ client }, database) =>
    client.db(database).collection('readings').find().sort({ at: 1 }).toArray();
  expect(await readings(old, 'rest')).toEqual(tooNew.includes('readings') ? [] : await readings(current, 'modern'));

  const copy = (collection) =>
    job('dump.copy', {
      source: { connectionId, database: 'modern', collection },
      subject: { query: queryOf() },
      target: { ...target, collection },
      mode: 'insert',
    });
  expect((await copy('wild')).error.name).toBe('NotSupported');
  if (old.lacking.timeSeries) {
    expect((await copy('readings')).error.message).toContain(old.lacking.timeSeries);
    await old.client.db('modern').createCollection('readings');
  }
  expect(await copy('readings')).toMatchObject({ state: 'done', counts: { inserted: 2 } });
  expect((await old.client.db('modern').collection('readings').distinct('_id')).sort()).toEqual([1, 2]);
});

test.each(['5.0', '6.0'])('a time series goes from %s to the current server', async (version) => {
  const old = await start(version);
  const measurements = [1, 2].map((n) => ({ at: new Date(n), sensor: 's', _id: n }));
  await old.client.db('old').createCollection('readings', { timeseries: { timeField: 'at', metaField: 'sensor' } });
  await old.client.db('old').collection('readings').insertMany(measurements);
  await old.client.db('old').collection('readings').createIndex({ sensor: 1, at: -1 });
  const { job, connect, connectionId, dir } = await openCollection(current);
  const database = `from${version.replace('.', '')}`;
  await job('dump.dump', { target: { connectionId: await connect(old.uri), database: 'old' }, gzip: false });
  expect(
    (await job('dump.restore', { target: { connectionId, database }, dir: join(dir, 'old') })).error,
  ).toBeUndefined();
  expect(await current.client.db(database).collection('readings').find().toArray()).toEqual(measurements);
});

test('documents with one _id on two shards are all dumped, and none replaces another', async () => {
  const cluster = await start('sharded');
  const twins = ['{ _id: 1, region: "eu", n: 1 }', '{ _id: 1, region: "us", n: 2 }'];
  const stored = (name, database = 'shop') => storedCollection(cluster.client, database, name);
  const sorted = async (name) => (await stored(name).texts()).sort();
  for (const name of ['orders', 'mirror'])
    await cluster.shardCollection(`shop.${name}`, { region: 1 }, { region: 'm' });
  await stored('orders').store(twins);
  await stored('mirror').store(['{ _id: 1, region: "us", n: 0 }']);
  await stored('flat').store(['{ _id: 1, n: 0 }']);
  const { job, connectionId, dir } = await openCollection(cluster);
  const at = (collection) => ({ connectionId, database: 'shop', collection });
  const copy = (to, mode) =>
    job('dump.copy', { source: at('orders'), subject: { query: queryOf() }, target: at(to), mode });

  expect((await copy('mirror', 'upsert')).counts).toMatchObject({ inserted: 1, updated: 1, rejected: 0 });
  expect(await sorted('mirror')).toEqual(twins);
  expect((await copy('flat', 'upsert')).error.name).toBe('RepeatedId');
  expect(await sorted('flat')).toEqual(['{ _id: 1, n: 0 }']);

  const dumped = await job('dump.dump', { target: { connectionId, database: 'shop' }, gzip: false });
  expect(dumped.counts.exported).toBe(5);
  const restored = await job('dump.restore', { target: { connectionId, database: 'again' }, dir: join(dir, 'shop') });
  expect(restored).toMatchObject({ state: 'done', counts: { inserted: 3, rejected: 2 } });
  for (const { notes } of [dumped, restored, await copy('fresh', 'insert')])
    expect(notes).toContainEqual(expect.stringMatching(/^orders is sharded on region.*share an _id/));
  const { base64 } = JSON.parse(readFileSync(join(dir, 'shop', 'orders.rejects.jsonl'), 'utf8'));
  const kept = await stored('orders', 'again').texts();
  expect([...kept, textOf(Buffer.from(base64, 'base64'))].sort()).toEqual(twins);
});
