// What takes several members: each is reached, asked and followed for itself, through a tunnel and across a failover.
import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BsonNode } from '../../../shared/bson/node';
import { Playground } from '../../playground/playground';
import { textOf } from '../../testing/collection';
import { openPage, queryOf } from '../../testing/page';
import { removeDir, scratchDir } from '../../testing/server';
import { HIDDEN_HOST, startSshServer } from '../../testing/ssh';
import { waitFor } from '../child-processes/wait';

const dir = scratchDir();
const playground = new Playground(dir);
const ANYTHING = { search: '', scans: false, own: true, order: 'latest' };
let client, ssh, page, connectionId, closePage;

beforeAll(async () => {
  const uri = await playground.start(() => undefined);
  client = new MongoClient(uri, { appName: 'an application' });
  ssh = await startSshServer();
  page = await openPage({ atEnd: (close) => (closePage = close) });
  const oneSeed = uri.replace(/@[^/]+/, `@${playground.members[0].address.replace('127.0.0.1', HIDDEN_HOST)}`);
  connectionId = await page.connect(
    `${oneSeed}&${ssh.options}&sshAuth=password&sshHostKey=${encodeURIComponent(ssh.fingerprint)}`,
    { password: /:(\w+)@/.exec(uri)[1], sshPassword: ssh.password },
  );
  await waitFor('every member', async () => page.backend.connections.live(connectionId).members.list().length === 3);
});
afterAll(async () => {
  await closePage();
  ssh.stop();
  await client.close();
  await playground.stop();
  removeDir(dir);
});

test('every member is reached through one SSH session', () => {
  expect([ssh.forwarded.size, ssh.sessions.size]).toEqual([3, 1]);
});

test('an index that only a secondary uses counts as used', async () => {
  await client
    .db('shop')
    .collection('orders')
    .find({}, { hint: 'number_1', readPreference: 'secondary', limit: 1 })
    .toArray();
  const { indexes, complete } = await page.call('indexes.list', {
    target: { connectionId, database: 'shop', collection: 'orders' },
  });
  const { uses } = indexes.find(({ spec }) => textOf(spec).includes('"number_1"'));
  expect([complete, uses.map(({ ops }) => ops).sort()]).toEqual([true, [0, 0, 1]]);
});

test('the profiles of all members are one list, and each member’s level is put back', async () => {
  const target = { connectionId, database: 'shop' };
  const levels = async () =>
    (await page.call('profiler.levels', { target })).map(({ value }) => `${value.level} ${value.slowMs}`);
  const members = (await page.call('profiler.levels', { target })).map(({ address }) => address);
  await page.call('profiler.setLevel', { target, members, level: 2, slowMs: 5 });
  expect(await levels()).toEqual(['2 5', '2 5', '2 5']);
  for (const readPreference of ['primary', 'secondary'])
    await client.db('shop').collection('products').findOne({}, { readPreference, comment: 'needle' });
  const found = async () =>
    (await page.call('profiler.view', { source: { tabId: 't', target }, filter: { ...ANYTHING, search: 'needle' } }))
      .entries;
  await expect.poll(async () => new Set((await found()).map(({ member }) => member)).size).toBe(2);
  await page.call('profiler.leave', { target, keep: false });
  await page.call('profiler.close', { tabId: 't' });
  expect(await levels()).toEqual(['0 100', '0 100', '0 100']);
});

test('when the primary is killed, queries go on and a change stream loses and repeats nothing', async () => {
  const target = { connectionId, database: 'shop', collection: 'ticks' };
  const ticks = client.db('shop').collection('ticks');
  const seen = [];
  const take = async () => {
    const { events } = await page.call('changeStreams.next', {
      id: 'w',
      watch: { scope: target, mode: 'stream', stages: [], lookUp: false },
    });
    return seen.push(...BsonNode.sequence(events).map((event) => textOf(event.field('documentKey'))));
  };
  await take();
  const { primary } = await client.db('admin').command({ hello: 1 });
  const writing = (async () => {
    for (let _id = 0; _id < 200; _id++) {
      if (_id === 100) await playground.members.find(({ address }) => address === primary).kill();
      await expect.poll(() => ticks.updateOne({ _id }, { $set: { n: 1 } }, { upsert: true })).toBeTruthy();
    }
  })();
  await expect.poll(take, { interval: 1, timeout: 50_000 }).toBeGreaterThanOrEqual(200);
  await writing;
  await take();
  expect(seen).toEqual(Array.from({ length: 200 }, (_, n) => `{ _id: ${n} }`));
  expect((await page.call('documents.count', { target, query: queryOf(), exact: true })).value).toBe(200);
});
