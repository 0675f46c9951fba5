import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { BsonNode } from '../../shared/bson/node';
import { valueFilter } from '../../shared/query/clauses';
import { parseDocument } from '../../shared/syntax/parse';
import { printValue } from '../../shared/syntax/print';
import { driverDocument } from '../core/operations/driver-values';
import { typeExamples } from '../playground/type-examples';
import { startDeployment } from '../testing/deployment';
import { openPage, queryOf, textsOf } from '../testing/page';
import { startProxy } from '../testing/proxy';
import { holdCommands, serverWork } from '../testing/server';

let server;
const SLOW = '{ $where: "sleep(200); return false" }';

beforeAll(async () => {
  server = await startDeployment();
  await server.client
    .db('t')
    .collection('numbers')
    .insertMany(Array.from({ length: 1000 }, (_, n) => ({ _id: n, odd: n % 2 === 1 })));
});
afterAll(() => server.stop());

/** On a sharded cluster a query also reads its collection's shard key. */
const findsOfAQuery = () => (server.topology === 'sharded' ? 2 : 1);

async function open(collection, texts = [], uri = server.uri) {
  const stored = server.client.db('t').collection(collection);
  if (texts.length > 0)
    await stored.insertMany(
      texts.map((text) => driverDocument(parseDocument(text))),
      { forceServerObjectId: true },
    );
  const page = await openPage();
  const target = { connectionId: await page.connect(uri), database: 't', collection };
  const find = (parts, cursorId = 'c') => page.call('documents.find', { cursorId, target, query: queryOf(parts) });
  const count = (parts, exact = false) => page.call('documents.count', { target, query: queryOf(parts), exact });
  return { ...page, target, stored, find, count };
}

test('every BSON type comes back as it was stored, and a filter made from a value finds it', async () => {
  const texts = typeExamples().map((document) => printValue(document));
  const { find } = await open('types', texts);
  expect(textsOf(await find())).toEqual(texts);
  for (const document of typeExamples()) {
    const [, value] = document.fields[2];
    const found = await find({ filter: printValue(valueFilter(['value'], value)) });
    const others = await find({ filter: printValue(valueFilter(['value'], value, '$ne')) });
    expect(textsOf(found)).toContain(printValue(document));
    expect(textsOf(others)).not.toContain(printValue(document));
  }
});

test('ids that look alike each find only their own document', async () => {
  const hex = '66f1a2b3c4d5e6f708192a3b';
  const texts = [
    '77',
    '"77"',
    '{ r: 1, c: 2 }',
    '{ c: 2, r: 1 }',
    'UUID("00112233-4455-6677-8899-aabbccddeeff")',
    `"${hex}"`,
    `ObjectId("${hex}")`,
  ].map((id) => `{ _id: ${id} }`);
  const { find } = await open('ids', texts);
  for (const filter of texts) expect(textsOf(await find({ filter }))).toEqual([filter]);
});

test('integer-like keys keep their order in a filter, a sort and a hint', async () => {
  const texts = [
    '{ _id: 1, z: 2, "3": 1, m: { z: 1, "20": 2, "3": 3 } }',
    '{ _id: 2, z: 1, "3": 2, m: { "3": 3, "20": 2, z: 1 } }',
  ];
  const { find, count, stored } = await open('order', texts);
  await stored.createIndex(
    new Map([
      ['z', 1],
      ['3', 1],
    ]),
  );
  expect(textsOf(await find({ filter: '{ m: { z: 1, "20": 2, "3": 3 } }' }))).toEqual([texts[0]]);
  expect(textsOf(await find({ sort: '{ z: 1, "3": 1 }' }))).toEqual(texts.toReversed());
  expect(textsOf(await find({ hint: '{ z: 1, "3": 1 }' }))).toEqual(texts.toReversed());
  expect(await count({ hint: '{ z: 1, "3": 1 }' })).toEqual({ value: 2, exact: true });
  await expect(find({ hint: '{ "3": 1, z: 1 }' })).rejects.toMatchObject({
    message: 'The hint names no index of this collection.',
  });
});

test('applies projection, collation, skip and limit', async () => {
  const { find } = await open(
    'names',
    ['a', 'A', 'b', 'á'].map((name, id) => `{ _id: ${id}, name: "${name}" }`),
  );
  const page = await find({
    filter: 'name: "a"',
    projection: '{ _id: 0 }',
    collation: '{ locale: "en", strength: 1 }',
    skip: '1',
    limit: '1',
  });
  expect(textsOf(page)).toEqual(['{ name: "A" }']);
  expect(page.done).toEqual(true);
  expect(page.member).toEqual(server.address);
});

test('pages continue one cursor, with no skip, to the exact end', async () => {
  const proxy = await startProxy(server.port);
  onTestFinished(proxy.stop);
  const { find, call } = await open('numbers', [], `mongodb://${proxy.address}/`);
  const pages = [await find({ projection: '{ _id: 1 }', limit: '950' })];
  while (!pages.at(-1).done) pages.push(await call('documents.next', { cursorId: 'c' }));
  expect(pages.flatMap(textsOf)).toEqual(Array.from({ length: 950 }, (_, n) => `{ _id: ${n} }`));
  expect(['\x02find\0', 'getMore', 'skip'].map(proxy.timesSent)).toEqual([findsOfAQuery(), 9, 0]);
});

test('a page is bounded in bytes as well as in count', async () => {
  const { find, call, stored } = await open('large');
  for (let _id = 0; _id < 12; _id++) await stored.insertOne({ _id, text: 'x'.repeat(1_000_000) });
  const pages = [
    await find(),
    await call('documents.next', { cursorId: 'c' }),
    await call('documents.next', { cursorId: 'c' }),
  ];
  expect(pages.map(({ bytes, done }) => [BsonNode.sequence(bytes).length, done])).toEqual([
    [5, false],
    [5, false],
    [2, true],
  ]);
});

test('a count says whether it is estimated, and a view is never estimated', async () => {
  const { count } = await open('numbers');
  expect(await count()).toEqual({ value: 1000, exact: false });
  expect(await count({}, true)).toEqual({ value: 1000, exact: true });
  expect(await count({ filter: 'odd: true' })).toEqual({ value: 500, exact: true });
  await server.client.db('t').createCollection('odds', { viewOn: 'numbers', pipeline: [{ $match: { odd: true } }] });
  expect(await (await open('odds')).count()).toEqual({ value: 500, exact: true });
});

test('cancelling ends the operation on the server, and the connection stays usable', async () => {
  const { find } = await open('numbers');
  const slow = find({ filter: SLOW, comment: 'stop me' });
  await expect.poll(() => serverWork(server.client, 'stop me')).toHaveLength(1);
  slow.cancel();
  await expect(slow).rejects.toMatchObject({ name: 'Cancelled' });
  await expect.poll(() => serverWork(server.client, 'stop me'), { timeout: 10_000 }).toHaveLength(0);
  expect(textsOf(await find({ filter: '_id: 1' }))).toHaveLength(1);
});

test('cancelling a later page ends it on the server too', async () => {
  const { find, call } = await open('numbers');
  await find({ filter: '{ $where: "if (this._id > 110) sleep(500); return true" }', comment: 'page two' });
  const next = call('documents.next', { cursorId: 'c' });
  await expect.poll(() => serverWork(server.client, 'page two')).toMatchObject([{ op: 'getmore' }]);
  next.cancel();
  await expect(next).rejects.toMatchObject({ name: 'Cancelled' });
  await expect.poll(() => serverWork(server.client, 'page two'), { timeout: 10_000 }).toHaveLength(0);
});

test.each([
  ['the query', '', { deadline: '300' }],
  ["the URI's timeoutMS", '?timeoutMS=300', {}],
])('the deadline of %s ends the operation and says where the time went', async (_, options, parts) => {
  const { find } = await open('numbers', [], server.uri + options);
  await expect(find({ filter: SLOW, ...parts })).rejects.toMatchObject({
    name: 'DeadlineExceeded',
    message: `The deadline of 300 ms passed while ${server.address} was working on it.`,
  });
});

test('pool counts show a queue, and return to zero after waiting operations are abandoned', async () => {
  const { find, watchCluster, target } = await open('numbers', [], `${server.uri}?maxPoolSize=1`);
  const cluster = watchCluster(target.connectionId);
  const pool = () => cluster().servers[0]?.pool;
  await find({ limit: '1' });
  onTestFinished(await holdCommands(server.client, ['find']));
  const calls = ['a', 'b', 'c'].map((cursorId) => find({}, cursorId));
  await expect.poll(pool).toMatchObject({ inUse: 1, waiting: 3 * findsOfAQuery() - 1, options: { maxPoolSize: 1 } });
  await expect(find({ deadline: '200' }, 'd')).rejects.toMatchObject({
    message: expect.stringContaining('waiting for a connection'),
  });
  for (const call of calls.toReversed()) call.cancel();
  await Promise.allSettled(calls);
  await expect.poll(pool).toMatchObject({ inUse: 0, waiting: 0, idle: 1 });
});

test('a page that goes takes its cursors with it', async () => {
  const { find, session } = await open('numbers');
  await find({ comment: 'left open' });
  expect(await serverWork(server.client, 'left open')).toMatchObject([{ type: 'idleCursor' }]);
  session.close();
  await expect.poll(() => serverWork(server.client, 'left open')).toHaveLength(0);
});

test('samples fields and their types', async () => {
  const { call, target } = await open('numbers');
  expect(await call('documents.sampleFields', { target })).toMatchObject([
    { path: '_id', types: ['int'] },
    { path: 'odd', types: ['bool'] },
  ]);
});
