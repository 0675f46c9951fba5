import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeDocument } from '../../shared/bson/encode';
import { compileCollection, emptyCollection } from '../../shared/collections/options';
import { openCollection } from '../testing/collection';
import { startServer } from '../testing/server';

let server;
beforeAll(async () => void (server = await startServer({ replicaSet: true })));
afterAll(() => server.stop());

async function openDatabase(database: string) {
  const page = await openCollection(server);
  const { connectionId } = page;
  const at = (collection) => ({ connectionId, database, collection });
  return {
    ...page,
    at,
    place: { connectionId, database },
    create: (name, draft = {}) =>
      page.call('collections.create', {
        target: at(name),
        options: encodeDocument(compileCollection({ ...emptyCollection, ...draft }).options),
      }),
    names: async (of = database) =>
      (await page.call('catalog.collections', { connectionId, database: of })).map(({ name }) => name),
  };
}

test('creates each kind of collection with its options, and gives sizes and counts', async () => {
  const { create, call, place } = await openDatabase('made');
  await create('plain', { collation: 'locale: "de"', validator: '{ n: { $gt: 0 } }' });
  await create('log', { kind: 'capped', size: '4096', max: '2' });
  await create('series', { kind: 'timeseries', timeField: 'at', granularity: 'hours', expiry: '60' });
  await create('shown', { kind: 'view', viewOn: 'log', pipeline: '{ $limit: 1 }' });
  await expect(create('log')).rejects.toMatchObject({ name: 'CollectionExists' });
  const db = server.client.db('made');
  expect(
    await Promise.all(['plain', 'log', 'series', 'shown'].map((name) => db.collection(name).options())),
  ).toMatchObject([
    { collation: { locale: 'de' }, validator: { n: { $gt: 0 } } },
    { capped: true, max: 2 },
    { timeseries: { timeField: 'at', granularity: 'hours' }, expireAfterSeconds: 60 },
    { viewOn: 'log', pipeline: [{ $limit: 1 }] },
  ]);
  await db.collection('log').insertMany([{ _id: 1 }, { _id: 2 }, { _id: 3 }]);
  expect(await call('collections.sizes', { target: place, names: ['log', 'series', 'gone'] })).toMatchObject([
    { count: 2, dataBytes: 28, indexes: 1, capped: true },
    { storageBytes: expect.any(Number) },
    { problem: expect.any(String) },
  ]);
});

test('renames a collection, a view and a database with what was decided for them, and never over another', async () => {
  const { create, call, job, at, place, names, backend } = await openDatabase('before');
  await expect(create('v', { kind: 'view', viewOn: 'c' })).rejects.toThrow('no collection named c');
  await Promise.all([create('a'), create('b')]);
  await server.client.db('before').createCollection('v', { viewOn: 'c' });
  await server.client.db('before').collection('a').insertOne({ _id: 1 });
  await call('policy.setConventions', { target: at('a'), conventions: { version: 'v', readOnly: [] } });
  for (const name of ['a', 'v'])
    await expect(call('collections.rename', { target: at(name), name: 'b' })).rejects.toMatchObject({
      name: 'CollectionExists',
    });
  await call('collections.rename', { target: at('a'), name: 'c' });
  await call('collections.rename', { target: at('v'), name: 'w' });
  expect((await job('collections.renameDatabase', { target: place, name: 'edits' })).error.name).toBe(
    'CollectionExists',
  );
  expect((await job('collections.renameDatabase', { target: place, name: 'after' })).counts).toEqual({
    collections: 3,
  });
  expect([
    await names(),
    await names('after'),
    await server.client.db('after').collection('w').find().toArray(),
  ]).toEqual([[], ['b', 'c', 'w', 'system.views'], [{ _id: 1 }]]);
  expect(backend.connections.policies.of(place.connectionId).scopes).toContainEqual(
    expect.objectContaining({
      database: 'after',
      collection: 'c',
      conventions: expect.objectContaining({ version: 'v' }),
    }),
  );
});

test('drops only what has had its name typed, and none of the server’s own databases', async () => {
  const { create, call, at, place, names } = await openDatabase('doomed');
  await Promise.all([create('a'), create('b')]);
  await expect(call('collections.drop', { target: at('a'), typedName: 'b' })).rejects.toMatchObject({
    name: 'Unconfirmed',
  });
  await expect(call('collections.dropDatabase', { target: place, typedName: 'a' })).rejects.toMatchObject({
    name: 'Unconfirmed',
  });
  await expect(
    call('collections.dropDatabase', { target: { ...place, database: 'config' }, typedName: 'config' }),
  ).rejects.toMatchObject({ name: 'SystemDatabase' });
  await call('collections.drop', { target: at('a'), typedName: 'a' });
  expect(await names()).toEqual(['b']);
  await call('collections.dropDatabase', { target: place, typedName: 'doomed' });
  expect(await names()).toEqual([]);
});
