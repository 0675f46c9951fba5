import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { bytesOf } from '../../shared/testing/documents';
import { openCollection, storedCollection } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { aggregationOf, queryOf } from '../testing/page';
import { pauseAt, startServer } from '../testing/server';
import { storingMember } from '../testing/storing-member';
import { deaths, doomNextWorker, runningWorkers } from '../testing/workers';

let server;
beforeAll(async () => {
  server = await startDeployment({ replicaSet: true });
  const db = server.client.db('origin');
  await db.createCollection('people', { collation: { locale: 'de', strength: 2 } });
  await storedCollection(server.client, 'origin', 'people').store([
    '{ _id: 1, z: 1.0, "3": Long(2), email: "a" }',
    '{ _id: 2 }',
  ]);
  await db.command({ collMod: 'people', validator: { email: { $exists: true } } });
  await db.collection('people').createIndex(
    new Map([
      ['z', 1],
      ['3', -1],
    ]),
    { collation: { locale: 'simple' } },
  );
  await db.collection('people').createIndex({ email: 1 }, { unique: true, partialFilterExpression: { z: { $gt: 0 } } });
  await db.createCollection('a/b c', { capped: true, size: 4096 });
  await db.collection('a/b c').insertMany([
    { _id: 9, t: 'x' },
    { _id: 1, t: 'y' },
  ]);
  await db.collection('a/b c').createIndex({ t: 'text' });
  if (!server.lacking.clusteredCollections)
    await db.createCollection('packed', { clusteredIndex: { key: { _id: 1 }, unique: true } });
  if (!server.lacking.timeSeries) {
    await db.createCollection('readings', {
      timeseries: { timeField: 'at', metaField: 'sensor', granularity: 'hours' },
    });
    await db.collection('readings').insertOne({ at: new Date(1e12), sensor: 's', _id: 1 });
  }
  await db.createCollection('firsts', {
    viewOn: 'people',
    pipeline: [{ $match: { _id: 1 } }],
    collation: { locale: 'de', strength: 2 },
  });
});
afterAll(() => server.stop());

/** Two builds of one server may hold different versions of the collation library. */
const anyCollationVersion = (spec) =>
  spec.collation ? { ...spec, collation: { ...spec.collation, version: 'any' } } : spec;

async function contentOf(client, database, only?) {
  const db = client.db(database);
  const listed = (await db.listCollections(only && { name: only }).toArray()).filter(
    ({ name }) => !name.startsWith('system.'),
  );
  return Promise.all(
    listed
      .sort((a, b) => a.name.localeCompare(b.name))
      .map(async ({ name, type, options }) => {
        const indexes = type === 'view' ? [] : await db.collection(name).listIndexes().toArray();
        const stored = storedCollection(client, database, name);
        return {
          name,
          options: anyCollationVersion(options),
          indexes: indexes.sort((a, b) => a.name.localeCompare(b.name)).map(anyCollationVersion),
          documents: type === 'timeseries' ? await stored.collection.find().toArray() : await stored.texts(),
        };
      }),
  );
}

test.each([false, true])(
  'a database comes back from its dump with its options, indexes and views (gzip: %s)',
  async (gzip) => {
    const { job, connectionId, dir, chosen } = await openCollection(server);
    chosen.path = join(dir, 'dump');
    const dump = () => job('dump.dump', { target: { connectionId, database: 'origin' }, gzip });
    const series = server.lacking.timeSeries ? [] : ['system.buckets.readings.bson'];
    const collections = 3 + series.length + (server.lacking.clusteredCollections ? 0 : 1);
    const documents = 4 + series.length;
    expect((await dump()).counts).toEqual({ collections, exported: documents });
    expect(readdirSync(join(dir, 'dump', 'origin'))).toEqual(
      expect.arrayContaining(
        ['people.bson', 'people.metadata.json', 'a%2Fb+c.bson', ...series].map((name) => name + (gzip ? '.gz' : '')),
      ),
    );
    expect((await dump()).error.message).toContain('exists already');

    const restore = () =>
      job('dump.restore', { target: { connectionId, database: `restored-${gzip}` }, dir: join(dir, 'dump') });
    expect(await restore()).toMatchObject({ state: 'done', counts: { collections, inserted: documents, rejected: 0 } });
    expect((await restore()).error.name).toBe('CollectionExists');
    expect(await contentOf(server.client, `restored-${gzip}`)).toEqual(await contentOf(server.client, 'origin'));
  },
);

test('collections whose names no disk could hold as they are come back from a dump', async () => {
  const names = ['注'.repeat(27), `${'注'.repeat(27)}2`, 'Users', 'users', 'nul', 'oplog'];
  for (const [index, name] of names.entries()) await server.client.db('aux').collection(name).insertOne({ _id: index });
  if (!server.lacking.timeSeries) {
    await server.client.db('aux').createCollection('温'.repeat(26), { timeseries: { timeField: 'at' } });
    await server.client
      .db('aux')
      .collection('温'.repeat(26))
      .insertOne({ at: new Date(0) });
  }
  const { job, connectionId, dir, chosen } = await openCollection(server);
  chosen.path = join(dir, 'dump');
  await job('dump.dump', { target: { connectionId, database: 'aux' }, gzip: true });
  const files = readdirSync(join(chosen.path, '%61ux'));
  expect(new Set(files.map((file) => file.toLowerCase())).size).toBe(files.length);
  writeFileSync(join(chosen.path, '%61ux', '._users.bson.gz'), 'what macOS adds');
  await job('dump.restore', { target: { connectionId, database: 'named' }, dir: chosen.path });
  expect(await contentOf(server.client, 'named')).toEqual(await contentOf(server.client, 'aux'));
});

test('restores a dump whose collations name another version of the collation library', async () => {
  const { job, connectionId, dir } = await openCollection(server);
  const dump = join(dir, 'foreign');
  const collation = { locale: 'de', strength: 2, version: '1.0' };
  const indexes = [{ v: 2, name: 'email_1', key: { email: 1 }, collation: { ...collation, locale: 'fr' } }];
  mkdirSync(dump);
  writeFileSync(join(dump, 'people.bson'), '');
  writeFileSync(join(dump, 'people.metadata.json'), JSON.stringify({ options: { collation }, indexes }));

  const restored = await job('dump.restore', { target: { connectionId, database: 'foreign' }, dir: dump });

  expect(restored).toMatchObject({ state: 'done' });
  expect(await contentOf(server.client, 'foreign')).toMatchObject([
    { indexes: [{ collation: { locale: 'de', strength: 2 } }, { collation: { locale: 'fr', strength: 2 } }] },
  ]);
});

test.each(deaths)('a reader that %s fails its restore, which says what is missing', async (death, words) => {
  const { job, connectionId, dir } = await openCollection(server);
  const dump = join(dir, 'dump');
  const restore = (database, during?) =>
    job('dump.restore', { target: { connectionId, database: database.replaceAll(' ', '-') }, dir: dump }, during);
  mkdirSync(dump);
  writeFileSync(join(dump, 'first.bson'), Buffer.concat(Array(600).fill(bytesOf(`{ t: "${'x'.repeat(20_000)}" }`))));
  writeFileSync(join(dump, 'second.bson'), bytesOf('{ _id: 1 }'));
  const kill = doomNextWorker();
  const pause = await pauseAt(server.storageClient, 'hangDuringBatchInsert');

  const failed = await restore(`reader ${death}`, async () => {
    await kill(death);
    await pause.release();
  });

  expect(failed).toMatchObject({ state: 'failed', error: { message: `The thread that reads the file ${words}` } });
  expect(failed.notes).toContain('first is incomplete, and these are missing: second.');
  expect((await restore(`after ${death}`)).counts).toEqual({ collections: 2, inserted: 601, rejected: 0 });
  expect(runningWorkers()).toBe(0);
});

test('a copy that replaces is refused if a pipeline gives an _id twice', async () => {
  const { job, target, texts } = await openCollection(server, ['{ _id: 1, kept: true }']);
  const source = { ...target, database: 'origin', collection: 'people' };
  const subject = { aggregation: aggregationOf('[{ $set: { n: [1, 2] } }, { $unwind: "$n" }]') };
  expect((await job('dump.copy', { source, subject, target, mode: 'upsert' })).error.name).toBe('RepeatedId');
  expect(await texts()).toEqual(['{ _id: 1, kept: true }']);
});

test('a collection is copied to another server with its options and indexes, and never onto itself', async () => {
  const other = await startServer();
  onTestFinished(other.stop);
  const { job, connect, connectionId } = await openCollection(server);
  const source = { connectionId, database: 'origin', collection: 'people' };
  const target = { ...source, connectionId: await connect(other.uri) };
  const copy = (to, mode = 'insert') => job('dump.copy', { source, subject: { query: queryOf() }, target: to, mode });
  expect((await copy(target)).counts).toEqual({ inserted: 2, rejected: 0, indexes: 2 });
  expect(await contentOf(other.client, 'origin')).toEqual(await contentOf(server.client, 'origin', 'people'));
  await other.client.db('origin').command({ collMod: 'people', validator: {} });
  await other.client
    .db('origin')
    .collection('people')
    .updateOne({ _id: 1 }, { $set: { z: 5 } });
  expect((await copy(target, 'upsert')).counts).toEqual({ inserted: 0, updated: 1, unchanged: 1, rejected: 0 });
  expect((await copy({ ...source, connectionId: await connect(server.uri) })).error.name).toBe('SameCollection');
});

test('stopping a copy while it builds indexes ends the build on the server', async () => {
  const { job, connectionId } = await openCollection(server);
  const source = { connectionId, database: 'origin', collection: 'people' };
  const target = { ...source, database: 'stopped' };
  const member = await storingMember(server, 'stopped');
  const pause = await pauseAt(member, 'hangAfterStartingIndexBuildUnlocked');
  const dropping = () =>
    member
      .db('admin')
      .aggregate([{ $currentOp: {} }, { $match: { 'command.dropIndexes': 'people' } }])
      .toArray();
  const { state } = await job(
    'dump.copy',
    { source, subject: { query: queryOf() }, target, mode: 'insert' },
    async (copying) => {
      await pause.reached();
      void copying.stop();
      await expect.poll(async () => (await dropping()).length > 0 || copying.state.state === 'stopped').toBe(true);
      await pause.release();
    },
  );
  expect([state, await server.client.db('stopped').collection('people').indexes()]).toMatchObject([
    'stopped',
    [{ name: '_id_' }],
  ]);
});
