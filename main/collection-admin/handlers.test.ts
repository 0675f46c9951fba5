import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { encodeDocument } from '../../shared/bson/encode';
import { compileCollection, emptyCollection } from '../../shared/collection-admin/options';
import { bytesOf } from '../../shared/testing/documents';
import { openCollection } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { atlasSharedTier, startImitation } from '../testing/imitation';

let server;
beforeAll(async () => void (server = await startDeployment({ replicaSet: true })));
afterAll(() => server.stop());

async function openDatabase(database: string, deployment = server) {
  const page = await openCollection(deployment);
  const { connectionId } = page;
  const at = (collection) => ({ connectionId, database, collection });
  return {
    ...page,
    at,
    place: { connectionId, database },
    create: (name, draft = {}) =>
      page.call('collectionAdmin.create', {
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
  await create('shown', { kind: 'view', viewOn: 'log', pipeline: '{ $limit: 1 }' });
  await expect(create('log')).rejects.toMatchObject({ name: 'CollectionExists' });
  const db = server.client.db('made');
  expect(await Promise.all(['plain', 'log', 'shown'].map((name) => db.collection(name).options()))).toMatchObject([
    { collation: { locale: 'de' }, validator: { n: { $gt: 0 } } },
    { capped: true, max: 2 },
    { viewOn: 'log', pipeline: [{ $limit: 1 }] },
  ]);
  await db.collection('log').insertMany([{ _id: 1 }, { _id: 2 }, { _id: 3 }]);
  expect(await call('collectionAdmin.sizes', { target: place, names: ['log', 'gone'] })).toMatchObject([
    { count: 2, dataBytes: 28, indexes: 1, capped: true },
    { problem: expect.any(String) },
  ]);
});

test('creates a time series with its options, gives its size, and says that it cannot be renamed', async (context) => {
  server.needs(context, 'timeSeries');
  const { create, call, place, at } = await openDatabase('measured');
  await create('series', { kind: 'timeseries', timeField: 'at', granularity: 'hours', expiry: '60' });
  expect(await server.client.db('measured').collection('series').options()).toMatchObject({
    timeseries: { timeField: 'at', granularity: 'hours' },
    expireAfterSeconds: 60,
  });
  expect(await call('collectionAdmin.sizes', { target: place, names: ['series'] })).toMatchObject([
    { storageBytes: expect.any(Number) },
  ]);
  await expect(call('collectionAdmin.rename', { target: at('series'), name: 'other' })).rejects.toThrow(
    'cannot rename a time series',
  );
});

test.each([
  ['timeSeries', '{ timeseries: { timeField: "at" } }'],
  ['clusteredCollections', '{ clusteredIndex: { key: { _id: 1 }, unique: true } }'],
  ['changeStreamImages', '{ changeStreamPreAndPostImages: { enabled: true } }'],
])('creates a collection that needs %s, or says that the server is too old', async (capability, options) => {
  const { call, at, names } = await openDatabase('recent');
  const refusal = await call('collectionAdmin.create', { target: at(capability), options: bytesOf(options) }).catch(
    ({ message }) => message,
  );
  expect(refusal).toBe(server.lacking[capability]);
  expect((await names()).includes(capability)).toBe(refusal === undefined);
});

test('creates, measures and renames under the refusals of a shared Atlas tier, and keeps a view that it cannot read', async () => {
  const atlas = await startImitation(server, atlasSharedTier);
  onTestFinished(atlas.stop);
  const { create, call, at, place, names } = await openDatabase('hosted', atlas);
  await create('a');
  await create('v', { kind: 'view', viewOn: 'a' });
  await call('collectionAdmin.rename', { target: at('a'), name: 'b' });
  expect(await call('collectionAdmin.sizes', { target: place, names: ['b'] })).toMatchObject([
    { count: 0, indexes: 1 },
  ]);
  await expect(call('collectionAdmin.rename', { target: at('v'), name: 'w' })).rejects.toThrow(
    'may not read the definition of the view hosted.v',
  );
  expect(await names()).toEqual(['b', 'v', 'system.views']);
});

test('renames a collection, a view and a database with what was decided for them, and never over another', async () => {
  const { create, call, job, at, place, names, backend } = await openDatabase('before');
  await expect(create('v', { kind: 'view', viewOn: 'c' })).rejects.toThrow('no collection named c');
  await Promise.all([create('a'), create('b')]);
  await server.client.db('before').createCollection('v', { viewOn: 'c' });
  await server.client.db('before').collection('a').insertOne({ _id: 1 });
  await call('policy.setConventions', { target: at('a'), conventions: { version: 'v', readOnly: [] } });
  for (const name of ['a', 'v'])
    await expect(call('collectionAdmin.rename', { target: at(name), name: 'b' })).rejects.toMatchObject({
      name: 'CollectionExists',
    });
  await call('collectionAdmin.rename', { target: at('a'), name: 'c' });
  await call('collectionAdmin.rename', { target: at('v'), name: 'w' });
  expect((await job('collectionAdmin.renameDatabase', { target: place, name: 'edits' })).error.name).toBe(
    'CollectionExists',
  );
  expect((await job('collectionAdmin.renameDatabase', { target: place, name: 'after' })).counts).toEqual({
    collections: 3,
  });
  expect(await names()).toEqual([]);
  expect(await names('after')).toEqual(['b', 'c', 'w', 'system.views']);
  expect(await server.client.db('after').collection('w').find().toArray()).toEqual([{ _id: 1 }]);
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
  await expect(call('collectionAdmin.drop', { target: at('a'), typedName: 'b' })).rejects.toMatchObject({
    name: 'Unconfirmed',
  });
  await expect(call('collectionAdmin.dropDatabase', { target: place, typedName: 'a' })).rejects.toMatchObject({
    name: 'Unconfirmed',
  });
  await expect(
    call('collectionAdmin.dropDatabase', { target: { ...place, database: 'config' }, typedName: 'config' }),
  ).rejects.toMatchObject({ name: 'SystemDatabase' });
  await call('collectionAdmin.drop', { target: at('a'), typedName: 'a' });
  expect(await names()).toEqual(['b']);
  await call('collectionAdmin.dropDatabase', { target: place, typedName: 'doomed' });
  expect(await names()).toEqual([]);
});
