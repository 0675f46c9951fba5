import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { BsonNode } from '../../shared/bson/node';
import { explainInvalidation, fieldChanges, namespaceIn, operationTypeOf } from '../../shared/change-streams/event';
import { bytesOf } from '../../shared/testing/documents';
import { openCollection, textOf } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { failCommands, serverWork, startServer } from '../testing/server';

let server;
beforeAll(async () => void (server = await startDeployment({ replicaSet: true })));
afterAll(() => server.stop());

async function watching({ call, target }, more = {}) {
  const id = randomUUID();
  const events = [];
  const feed = {
    events,
    last: undefined,
    next: async () => {
      feed.last = await call('changeStreams.next', {
        id,
        watch: { scope: target, mode: 'stream', stages: [], lookUp: false, ...more },
      });
      return events.push(...BsonNode.sequence(feed.last.events));
    },
    until: (count) => expect.poll(feed.next, { interval: 1 }).toBe(count),
  };
  await feed.next();
  return feed;
}

test('events keep their bytes, and an update gives its fields before and after', async (context) => {
  server.needs(context, 'changeStreams');
  const images = !server.lacking.changeStreamImages;
  const options = images ? { changeStreamPreAndPostImages: { enabled: true } } : {};
  const page = await openCollection(server, [], { options });
  const { events, until } = await watching(page, {
    stages: [bytesOf('{ $match: { operationType: { $ne: "delete" } } }')],
  });
  const text = '{ _id: 1, z: 1.0, "3": Long("2"), box: { w: 1 }, gone: true }';
  await page.store([text, '{ _id: 2 }']);
  await page.collection.deleteOne({ _id: 2 });
  await page.collection.updateOne({ _id: 1 }, { $set: { 'box.w': 5 }, $unset: { gone: '' } });
  await until(3);
  expect(textOf(events[0].field('fullDocument'))).toBe(text);
  expect(
    fieldChanges(events[2], 10).map(({ path, before, after }) => [
      path,
      before && textOf(before),
      after && textOf(after),
    ]),
  ).toEqual([
    ['box.w', images ? '1' : undefined, '5'],
    ['gone', images ? 'true' : undefined, undefined],
  ]);
});

test('a database and a deployment are watched, and a saved token brings what happened meanwhile', async (context) => {
  server.needs(context, 'changeStreams');
  const page = await openCollection(server);
  const { connectionId } = page;
  const database = await watching(page, { scope: { connectionId, database: 'edits' } });
  const deployment = await watching(page, { scope: { connectionId } });
  const { token } = database.last;
  await server.client.db('other').collection('c').insertOne({});
  await page.store(['{ _id: 1 }']);
  await Promise.all([database.until(1), deployment.until(2)]);
  expect(namespaceIn(deployment.events[0])).toBe('other.c');
  const resumed = await watching(page, { scope: { connectionId, database: 'edits' }, token });
  await resumed.until(1);
  expect(textOf(resumed.events[0])).toBe(textOf(database.events[0]));
});

test('an outage that the driver gives up on loses and repeats nothing', async (context) => {
  server.needs(context, 'changeStreams');
  const page = await openCollection(server);
  const feed = await watching(page);
  await page.store(['{ _id: 1 }']);
  await feed.until(1);
  await failCommands(server.client, ['getMore', 'aggregate'], { closeConnection: true }, 4);
  await page.store(['{ _id: 2 }']);
  await feed.next();
  expect(feed.last.trouble).toBeDefined();
  await feed.until(2);
  expect(feed.events.map((event) => textOf(event.field('documentKey')))).toEqual(['{ _id: 1 }', '{ _id: 2 }']);
});

test('an invalidation is explained, also behind a filter, and the stream can go on after it', async (context) => {
  server.needs(context, 'changeStreams');
  const page = await openCollection(server);
  const feed = await watching(page);
  const filtered = await watching(page, { stages: [bytesOf('{ $match: { operationType: "insert" } }')] });
  await page.collection.rename('elsewhere');
  for (const one of [feed, filtered]) await expect.poll(() => one.next().then(() => one.last.invalidated)).toBe(true);
  expect(feed.events.map(operationTypeOf)).toEqual(['rename', 'invalidate']);
  expect(explainInvalidation(feed.events[0])).toEqual(expect.stringContaining('was renamed to edits.elsewhere'));
  await page.store(['{ _id: 1 }']);
  for (const { last } of [feed, filtered]) await (await watching(page, { token: last.token })).until(1);
});

test('a token that the oplog no longer reaches, and a standalone server, are explained', async () => {
  const small = await startServer({ replicaSet: true, args: ['--oplogSize', '1', '--syncdelay', '1'] });
  onTestFinished(small.stop);
  const page = await openCollection(small);
  const { token } = (await watching(page)).last;
  const oldest = async () => (await small.client.db('local').collection('oplog.rs').findOne()).ts.t;
  const { operationTime } = await small.client.db('admin').command({ hello: 1 });
  await expect
    .poll(() => page.collection.insertOne({ filler: 'x'.repeat(500_000) }).then(oldest))
    .toBeGreaterThan(operationTime.t);
  await expect(watching(page, { token })).rejects.toMatchObject({ message: expect.stringContaining('has expired') });
  const standalone = await startServer();
  onTestFinished(standalone.stop);
  await expect(watching(await openCollection(standalone))).rejects.toMatchObject({
    message: expect.stringContaining('standalone'),
  });
});

test('a capped collection is tailed from when it is empty, through a filter and a lost cursor', async () => {
  const page = await openCollection(server, [], { options: { capped: true, size: 100_000 } });
  const feed = await watching(page, { mode: 'tail', filter: bytesOf('{ skip: null }') });
  await page.store(['{ _id: 1 }', '{ _id: 2, skip: true }']);
  await feed.until(1);
  await failCommands(server.client, ['getMore'], { closeConnection: true });
  await page.store(['{ _id: 3 }']);
  await feed.until(2);
  expect(feed.events.map(textOf)).toEqual(['{ _id: 1 }', '{ _id: 3 }']);
  expect(feed.last.gap).toEqual(false);
  await page.collection.drop();
  await expect.poll(() => feed.next().then(() => feed.last.removed)).toBe(true);
});

test.for(['stream', 'tail'])(
  'an idle %s sends one long read however often the page asks, and leaves nothing on the server',
  async (mode, context) => {
    if (mode === 'stream') server.needs(context, 'changeStreams');
    const page = await openCollection(server, ['{ _id: 1 }'], { options: { capped: true, size: 100_000 } });
    const sent = [];
    page.backend.connections
      .driver(page.connectionId)
      .client.on('commandStarted', ({ command }) => command.getMore && sent.push(command.maxTimeMS));
    const feed = await watching(page, { mode });
    await expect.poll(() => feed.next().then(() => sent.length)).toBeGreaterThan(0);
    await feed.next();
    expect(sent).toEqual([240_000]);
    await page.call('connections.disconnect', { id: page.connectionId });
    const work = () => serverWork(server.client, mode === 'tail' ? 'sextant tail' : 'sextant changes');
    // Older servers end a killed read only when its wait does.
    await expect.poll(async () => (await work()).filter(({ killPending }) => !killPending)).toEqual([]);
  },
);

test.for([
  ['maxPoolSize=1', 1000],
  ['socketTimeoutMS=60000', 30_000],
])('with %s a read waits for %i ms', async ([option, waitMs]) => {
  const page = await openCollection({ ...server, uri: `${server.uri}?${option}` }, ['{ _id: 1 }'], {
    options: { capped: true, size: 100_000 },
  });
  const { client } = page.backend.connections.driver(page.connectionId);
  const waits = new Promise((resolve) =>
    client.on('commandStarted', ({ command }) => command.getMore && resolve(command)),
  );
  const feed = await watching(page, { mode: 'tail' });
  await Promise.all([feed.next(), waits.then(() => page.store(['{ _id: 2 }']))]);
  expect((await waits).maxTimeMS).toBe(waitMs);
});
