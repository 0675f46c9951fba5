import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { decodeDocument } from '../../shared/bson/decode';
import { encodeDocument } from '../../shared/bson/encode';
import { isAtLeast } from '../../shared/capabilities/capabilities';
import { readIndex, remarksOn, traitsOf } from '../../shared/indexes/analysis';
import { compileIndex, emptyIndex } from '../../shared/indexes/draft';
import { printValue } from '../../shared/syntax/print';
import { openCollection } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { atlasSharedTier, startImitation } from '../testing/imitation';
import { queryOf } from '../testing/page';
import { pauseAt } from '../testing/server';

let server;
beforeAll(async () => void (server = await startDeployment({ replicaSet: true })));
afterAll(() => server.stop());

async function openIndexes(texts = ['{ _id: 1, a: "x" }'], options = {}, deployment = server) {
  const page = await openCollection(deployment, texts, { options });
  const { target } = page;
  const list = async () =>
    (await page.call('indexes.list', { target })).indexes.map((listed) => ({
      ...listed,
      index: readIndex(decodeDocument(listed.spec)),
    }));
  return {
    ...page,
    list,
    create: (keys: string, more = {}, during?) => {
      const draft = {
        ...emptyIndex,
        keys: keys.split(',').map((key) => ({ field: key.split(' ')[0], kind: key.split(' ')[1] ?? '1' })),
        ...more,
      };
      return page.job('indexes.create', { target, spec: encodeDocument(compileIndex(draft).spec) }, during);
    },
    remarks: async () => {
      const all = await list();
      return Object.fromEntries(
        all.map(({ index, uses }) => [
          index.name,
          remarksOn(
            index,
            all.map((one) => one.index),
            { ops: uses[0].ops, forMs: 1 },
          )
            .map(({ kind }) => kind)
            .join(),
        ]),
      );
    },
  };
}

test('creates every kind of index, with its keys in order, and lists sizes', async () => {
  const { create, list } = await openIndexes();
  await create('z,3 -1', { unique: true, partial: 'z: { $gt: 0 }' });
  await create('at', { ttl: '3600', sparse: true });
  await create('title text,body text', { more: 'weights: { title: 5 }' });
  await create('place 2dsphere');
  await create('extra wildcard', { hidden: true });
  await create('name', { collation: 'locale: "de"' });
  const listed = await list();
  expect(listed.map(({ index }) => `${printValue(index.key)} ${traitsOf(index).join()}`)).toEqual([
    '{ _id: 1 } unique',
    '{ z: 1, "3": -1 } unique,partial',
    '{ at: 1 } sparse,TTL 60 min',
    '{ body: "text", title: "text" } text',
    '{ place: "2dsphere" } 2dsphere',
    '{ "extra.$**": 1 } wildcard,hidden',
    '{ name: 1 } collation de',
  ]);
  expect(listed.every(({ bytes }) => bytes > 0)).toBe(true);
});

test('points out unused and redundant indexes, but none that is unique or whose cover is hidden, and drops one', async () => {
  const { create, remarks, collection, call, target } = await openIndexes();
  for (const [keys, more] of [
    ['a -1'],
    ['a,b'],
    ['c', { unique: true }],
    ['c,d'],
    ['e,f -1'],
    ['e,f,g'],
    ['e', { collation: 'locale: "de"' }],
  ])
    await create(keys, more);
  await collection.find({}, { hint: 'a_1_b_1' }).toArray();
  expect(await remarks()).toEqual({
    _id_: '',
    'a_-1': 'redundant,unused',
    a_1_b_1: '',
    c_1: '',
    c_1_d_1: 'unused',
    'e_1_f_-1': 'unused',
    e_1_f_1_g_1: 'unused',
    e_1: 'unused,collation',
  });
  await call('indexes.hide', { target, name: 'a_1_b_1', hidden: true });
  await call('indexes.drop', { target, name: 'e_1' });
  expect((await remarks())['a_-1']).toEqual('unused');
  expect((await remarks()).e_1).toEqual(undefined);
});

test('explain says when a collation keeps a query from an index', async () => {
  const { create, call, target } = await openIndexes(Array.from({ length: 3000 }, (_, n) => `{ a: "n${n}" }`));
  await create('a', { collation: 'locale: "de", strength: 2' });
  const advice = async (collation) =>
    (
      await call('explain.run', {
        target,
        subject: { query: queryOf({ filter: '{ a: "n1" }', collation }) },
        execute: true,
      })
    ).advice;
  expect(await advice('')).toMatchObject([
    {
      name: 'a_1_2',
      why: expect.stringContaining(
        'its collation is { locale: "de", strength: 2 } and the query’s is { locale: "simple" }',
      ),
    },
  ]);
  expect(await advice('locale: "de", strength: 2')).toEqual([]);
});

/** Holds a build at the document whose `i` is 50, on whichever server has the collection. */
async function pauseHalfway() {
  const members = (server.shards ?? [server]).map(
    ({ address }) => new MongoClient(`mongodb://${address}/?directConnection=true`),
  );
  onTestFinished(() => Promise.all(members.map((member) => member.close())));
  const [failPoint, data] = isAtLeast(server.version, '5.0')
    ? ['hangIndexBuildDuringCollectionScanPhaseAfterInsertion', { fieldsToMatch: { i: 50 } }]
    : ['hangAfterIndexBuildOf', { i: 50 }];
  const pauses = await Promise.all(members.map((member) => pauseAt(member, failPoint, { data })));
  return { release: () => Promise.all(pauses.map(({ release }) => release())) };
}

test('a build reports its progress, and stopping it leaves no index', async () => {
  const { create, list } = await openIndexes(Array.from({ length: 100 }, (_, n) => `{ a: ${n}, i: ${n} }`));
  const pause = await pauseHalfway();
  const { state } = await create('a', {}, async (job) => {
    await expect.poll(() => job.state).toMatchObject({ step: 'scanning collection', progress: 0.5 });
    expect((await list())[1].building).toBe(true);
    void job.stop();
    await expect
      .poll(() =>
        server.client
          .db('admin')
          .aggregate([{ $currentOp: {} }, { $match: { 'command.dropIndexes': { $exists: true } } }])
          .toArray()
          .then(({ length }) => length > 0 || job.state.state === 'stopped'),
      )
      .toBe(true);
    await pause.release();
  });
  expect(state).toEqual('stopped');
  expect((await list()).length).toEqual(1);
});

test('a unique index over duplicates fails with the duplicate, and a taken name is refused', async () => {
  const { create } = await openIndexes(['{ a: 1 }', '{ a: 1 }']);
  expect((await create('a', { unique: true })).error.message).toContain('{ a: 1 }');
  expect((await create('b', { name: '_id_' })).error.name).toBe('IndexExists');
});

test.each([
  ['compoundWildcardIndexes', 'a,extra wildcard', {}],
  ['partialIndexAlternatives', 'a', { partial: 'a: { $in: [1, 2] }' }],
  ['partialIndexAlternatives', 'a', { partial: '$or: [{ a: 1 }, { b: 2 }]' }],
])('builds an index that needs %s, or says that the server is too old', async (capability, keys, more) => {
  const { create } = await openIndexes();
  expect((await create(keys, more)).error?.message).toBe(server.lacking[capability]);
});

test('indexes a time series, or says that the server is too old for an index on a measurement', async (context) => {
  server.needs(context, 'timeSeries');
  const { create, list } = await openIndexes([], { timeseries: { timeField: 'at', metaField: 'sensor' } });
  expect((await create('sensor.id,at -1')).error).toBeUndefined();
  expect((await create('reading')).error?.message).toBe(server.lacking.measurementIndexes);
  expect((await list()).find(({ index }) => index.name === 'sensor.id_1_at_-1')).toMatchObject({
    bytes: expect.any(Number),
    uses: [{ ops: 0 }],
  });
});

test('lists the index of a clustered collection as such', async (context) => {
  server.needs(context, 'clusteredCollections');
  const { list } = await openIndexes([], { clusteredIndex: { key: { _id: 1 }, unique: true, name: 'own' } });
  expect((await list()).map(({ index, missingFrom }) => [traitsOf(index), missingFrom])).toEqual([
    [['clustered', 'unique'], []],
  ]);
});

test('lists, builds and drops indexes under the refusals of a shared Atlas tier', async () => {
  const atlas = await startImitation(server, atlasSharedTier);
  onTestFinished(atlas.stop);
  const { create, list, call, target } = await openIndexes(undefined, {}, atlas);
  expect((await create('a')).error).toBeUndefined();
  expect((await list()).map(({ index }) => index.name)).toEqual(['_id_', 'a_1']);
  await call('indexes.drop', { target, name: 'a_1' });
  expect(await list()).toHaveLength(1);
});
