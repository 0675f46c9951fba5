// These tests run against FerretDB 1.24 on SQLite, built from its Go module.
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freePorts } from '../../main/core/child-processes/ports';
import { spawnTethered } from '../../main/core/child-processes/tethered';
import { driverDocument } from '../../main/core/operations/driver-values';
import { openCollection, textOf } from '../../main/testing/collection';
import { aggregationOf, queryOf, textsOf } from '../../main/testing/page';
import { removeDir, scratchDir } from '../../main/testing/server';
import { withPlainGuards } from '../../shared/editing/plain-guards';
import { planEdit } from '../../shared/editing/plan';
import { bytesOf, nodeOf } from '../../shared/testing/documents';
import { ferretdb, install } from './toolchains';

const dir = scratchDir();
const STORED = [
  '{ _id: 1, t: "a", n: Long("7"), box: { w: 1.0, h: 2 }, list: [1, 2] }',
  '{ _id: 2, t: "b" }',
  '{ _id: 3, t: "b" }',
];
const EDITED = '{ _id: 1, t: "z", n: Long("8"), box: { w: 5.0, h: 2 }, list: [1, 3], added: true }';
let process;
let server;

beforeAll(async () => {
  await install(ferretdb);
  const address = `127.0.0.1:${await freePorts([0])}`;
  process = spawnTethered(join(ferretdb.dir, 'ferretdb'), [address, dir]);
  const uri = `mongodb://${address}/`;
  server = { address, uri, client: await new MongoClient(uri, { heartbeatFrequencyMS: 500 }).connect() };
}, 900_000);
afterAll(async () => {
  await server?.client.close();
  await process?.stop();
  removeDir(dir);
});

async function open() {
  const page = await openCollection(server);
  await page.insert(...STORED);
  return page;
}

test('browses and queries', async () => {
  const { call, target, connectionId, find } = await open();
  expect(await call('connections.test', { uri: server.uri })).toMatchObject({ product: 'FerretDB' });
  expect(await call('catalog.databases', { connectionId })).toEqual(['edits']);
  expect(await call('catalog.collections', { connectionId, database: 'edits' })).toContainEqual({
    name: target.collection,
    kind: 'collection',
  });
  expect(await find()).toEqual(STORED);
  expect(await find({ filter: '{ t: "b" }', sort: '{ _id: -1 }', limit: '1' })).toEqual([STORED[2]]);
  expect((await call('documents.count', { target, query: queryOf({ filter: '{ t: "b" }' }), exact: true })).value).toBe(
    2,
  );
  expect(
    textsOf(
      await call('pipeline.run', {
        cursorId: 'p',
        target,
        aggregation: aggregationOf('[{ $match: { t: "b" } }, { $count: "n" }]'),
      }),
    ),
  ).toEqual(['{ n: 2 }']);
  expect((await call('schema.sample', { target })).root.fields.map(([name]) => name)).toEqual([
    '_id',
    't',
    'n',
    'box',
    'list',
  ]);
});

test('edits, deletes, writes in bulk, and undoes each', async () => {
  const { save, remove, bulk, undo, texts } = await open();
  const sorted = async () => (await texts()).sort();
  for (const [write, expected] of [
    [() => save(STORED[0], EDITED), STORED.with(0, EDITED)],
    [() => remove(STORED[0]), STORED.slice(1)],
    [
      () => bulk({ filter: '{ t: "b" }', update: '{ $set: { t: "c" } }' }),
      STORED.map((text) => text.replace('"b"', '"c"')),
    ],
    [() => bulk({ filter: '{ t: "b" }' }), STORED.slice(0, 1)],
  ]) {
    await write();
    expect(await sorted()).toEqual(expected);
    await undo();
    expect(await sorted()).toEqual(STORED);
  }
});

test('an edit does not overwrite another’s, whether that comes before the check or after it', async () => {
  const { save, collection } = await open();
  const guard = driverDocument(withPlainGuards(planEdit(nodeOf(STORED[0]), nodeOf(EDITED)).filter));
  expect(await collection.countDocuments(guard)).toBe(1);
  await collection.updateOne({ _id: 1 }, { $set: { 'box.w': 9 } });
  expect(await collection.countDocuments(guard)).toEqual(0);
  expect((await save(STORED[0], EDITED)).outcome).toEqual('conflict');
});

test('imports, exports and indexes, and the panels that it cannot serve say why', async () => {
  const { call, job, target, connectionId, importFile, exportFile } = await open();
  expect((await importFile('in.csv', 't\nq\n')).counts.inserted).toEqual(1);
  expect((await exportFile('out.json')).counts.exported).toEqual(4);
  await job('indexes.create', { target, spec: bytesOf('{ key: { t: 1 }, name: "byT" }') });
  expect((await call('indexes.list', { target })).indexes.map(({ spec }) => textOf(spec)).join()).toContain('byT');
  const refusals = [
    await call('profiler.levels', { target: { connectionId, database: 'edits' } }).catch((error) => error),
    (await call('serverActivity.operations', { connectionId })).error,
    await call('serverActivity.sample', { connectionId, member: server.address }).catch((error) => error),
    await call('explain.run', { target, subject: { query: queryOf() }, execute: true }).catch((error) => error),
    await call('changeStreams.next', {
      id: 'w',
      watch: { scope: target, mode: 'stream', stages: [], lookUp: false },
    }).catch((error) => error),
  ];
  for (const { message, hint } of refusals)
    expect(`${message} ${hint}`).toMatch(/This server (does not|gives no)|Change streams need/);
});
