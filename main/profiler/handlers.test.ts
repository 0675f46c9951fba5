import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BsonNode } from '../../shared/bson/node';
import { explainablePart, shellCommand } from '../../shared/profiler/command';
import { commandOf } from '../../shared/profiler/entry';
import { bytesOf } from '../../shared/testing/documents';
import { openPage } from '../testing/page';
import { holdCommands, startServer } from '../testing/server';
import { deaths, doomNextWorker, runningWorkers } from '../testing/workers';

let server;
beforeAll(async () => {
  server = await startServer({ auth: true });
  await server.client.db('admin').command({ createUser: 'reader', pwd: 'p', roles: [{ role: 'read', db: 'limited' }] });
  await server.client.db('admin').command({
    createRole: 'finder',
    privileges: [{ resource: { db: 'limited', collection: 'c' }, actions: ['find'] }],
    roles: [],
  });
  await server.client.db('admin').command({ createUser: 'finder', pwd: 'p', roles: ['finder'] });
  await server.client.db('limited').collection('c').insertOne({});
});
afterAll(() => server.stop());

async function openProfiler(user = 'root', password = 'root', database = randomUUID()) {
  const page = await openPage();
  const target = { connectionId: await page.connect(`mongodb://${user}@${server.address}`, { password }), database };
  return {
    ...page,
    target,
    db: server.client.db(database),
    setLevel: (level, slowMs = 100) =>
      page.call('profiler.setLevel', { target, members: [server.address], level, slowMs }),
    view: (filter = {}, log?) =>
      page.call('profiler.view', {
        source: { tabId: 't', target, log },
        filter: { search: '', scans: false, own: true, order: 'latest', ...filter },
      }),
    command: async ({ id }) => commandOf(BsonNode.document(await page.call('profiler.record', { tabId: 't', id }))),
  };
}

test('entries are searched by comment, grouped by shape, flagged as scans, and given as shell commands', async () => {
  const { db, setLevel, view, command } = await openProfiler();
  const orders = db.collection('orders');
  await orders.insertOne({ _id: 1, n: 1 });
  await setLevel(2);
  for (const n of [1, 2]) await orders.find({ n }, { sort: { at: -1 }, limit: 5, comment: 'checkout' }).toArray();
  await orders.updateMany({ _id: 1, $comment: 'old style' }, { $inc: { n: 1 } });
  await expect.poll(async () => (await view()).seen).toBe(3);
  const { entries, shapes } = await view({ search: 'CHECKOUT', scans: true });
  expect(shapes).toMatchObject([{ shape: 'find({ n: "?" }).sort({ at: -1 })', count: 2, scans: 2 }]);
  expect(shellCommand('orders', await command(entries[0]))).toBe(
    'db.orders.find({ n: 2 }).sort({ at: -1 }).limit(5).comment("checkout")',
  );
  const update = await command((await view({ search: 'old style' })).entries[0]);
  expect(shellCommand('orders', update)).toEqual(
    'db.orders.updateMany({ _id: 1, $comment: "old style" }, { $inc: { n: 1 } })',
  );
  expect(explainablePart(update).query.filter.fields[0][0]).toEqual('_id');
});

test('the tail goes on when system.profile wraps past it, says so, and repeats nothing', async () => {
  const { db, setLevel, view, backend, target } = await openProfiler();
  await db.createCollection('system.profile', { capped: true, size: 20_000 });
  await setLevel(2);
  const run = (comment) => db.collection('c').findOne({}, { comment });
  await run('first');
  await expect.poll(async () => (await view()).seen).toBe(1);
  const holding = new Promise((resolve) =>
    backend.connections.driver(target.connectionId).client.on('commandStarted', resolve),
  );
  const release = await holdCommands(server.client, ['getMore'], 2000);
  await run('wakes the cursor');
  await holding;
  await Promise.all(Array.from({ length: 200 }, (_, n) => run(`flood ${n}`)));
  await release();
  await run('last');
  await expect.poll(async () => (await view()).entries[0].comment).toBe('last');
  const { entries, notes } = await view();
  expect(new Set(entries.map(({ comment }) => comment)).size).toEqual(entries.length);
  expect(notes).toEqual([expect.stringContaining('overwritten')]);
});

test('disconnecting puts back the level from before the first change, unless it was to be kept', async () => {
  const restored = await openProfiler();
  const kept = await openProfiler();
  await restored.setLevel(2);
  await restored.setLevel(1);
  await restored.call('policy.protect', {
    connectionId: restored.target.connectionId,
    protection: { readOnly: true, production: false, journal: true },
  });
  await kept.setLevel(1);
  await kept.call('profiler.leave', { target: kept.target, keep: true });
  for (const { call, target } of [restored, kept]) await call('connections.disconnect', { id: target.connectionId });
  expect((await restored.db.command({ profile: -1 })).was).toEqual(0);
  expect((await kept.db.command({ profile: -1 })).was).toEqual(1);
});

test('the server’s own log opens in the same view, and another file is refused', async () => {
  const { db, view, command } = await openProfiler();
  await db.collection('c').insertOne({});
  await db
    .collection('c')
    .aggregate(
      [
        {
          $match: { $expr: { $function: { body: 'function () { sleep(150); return true; }', args: [], lang: 'js' } } },
        },
      ],
      { comment: 'logged' },
    )
    .toArray();
  const found = async () => (await view({ search: 'logged' }, join(server.dir, 'mongod.log'))).entries;
  await expect
    .poll(found)
    .toMatchObject([{ name: 'aggregate', scan: true, member: '', namespace: `${db.databaseName}.c` }]);
  expect(explainablePart(await command((await found())[0])).aggregation.stages).toHaveLength(1);
  await expect.poll(async () => (await view({}, import.meta.filename)).error?.message).toContain('not a mongod log');
});

test.each(deaths)('a server’s log whose thread %s says so, and the profiler goes on', async (death, words) => {
  const { view } = await openProfiler();
  const killed = doomNextWorker()(death);
  const problemOf = (log: string) => async () => (await view({}, log)).error?.message;
  await expect.poll(problemOf(join(server.dir, 'mongod.log'))).toBe(`The thread that reads the log ${words}`);
  await killed;
  await expect.poll(problemOf(import.meta.filename)).toContain('not a mongod log');
  expect(runningWorkers()).toBe(0);
});

test('a running operation is listed and killed, and the server’s counters move', async () => {
  const {
    db,
    call,
    target: { connectionId },
  } = await openProfiler();
  await db.collection('c').insertOne({});
  const before = await call('serverActivity.sample', { connectionId, member: server.address });
  const running = db
    .collection('c')
    .findOne({ $where: 'sleep(60000)' })
    .catch(({ codeName }) => codeName);
  const listed = async () =>
    (await call('serverActivity.operations', { connectionId })).operations.filter(
      ({ background, namespace }) => !background && namespace.endsWith('.c'),
    );
  await expect
    .poll(listed)
    .toMatchObject([{ name: 'find', command: expect.stringContaining('db.c.find({ $where: "sleep(60000)" })') }]);
  const [{ member, opid }] = await listed();
  await call('serverActivity.kill', { connectionId, member, opid });
  expect(await running).toBe('Interrupted');
  const { figures } = await call('serverActivity.sample', { connectionId, member });
  expect(figures.query > before.figures.query).toEqual(true);
  expect(figures.bytesIn > before.figures.bytesIn).toEqual(true);
  expect(figures.resident > 0).toEqual(true);
  expect(figures.cache > 0).toEqual(true);
});

test('a limited account gets what it may have, and each other panel names the privilege that it lacks', async () => {
  const reader = await openProfiler('reader', 'p', 'limited');
  const finder = await openProfiler('finder', 'p', 'limited');
  const lacks = (privilege) => expect.stringContaining(`lacks the ${privilege} privilege`);
  const { connectionId } = reader.target;
  const target = { ...reader.target, collection: 'c' };
  const narrow = { ...finder.target, collection: 'c' };
  expect(await reader.call('indexes.list', { target })).toMatchObject({
    indexes: [{ bytes: expect.any(Number), uses: [] }],
    complete: false,
    notes: [lacks('indexStats')],
  });
  expect(await reader.call('serverActivity.operations', { connectionId })).toMatchObject({ notes: [lacks('inprog')] });
  await expect.poll(async () => (await reader.view()).notes).toEqual([lacks('find')]);
  expect((await finder.call('schema.sample', { target: narrow })).root.count).toBe(1);
  expect(await finder.call('collectionAdmin.sizes', { target: finder.target, names: ['c'] })).toMatchObject([
    { problem: lacks('collStats') },
  ]);
  expect(
    (await reader.job('indexes.create', { target, spec: bytesOf('{ key: { a: 1 }, name: "a" }') })).error.message,
  ).toEqual(lacks('createIndex'));
  for (const [request, privilege] of [
    [() => reader.call('serverActivity.sample', { connectionId, member: server.address }), 'serverStatus'],
    [() => reader.setLevel(1), 'enableProfiler'],
    [() => reader.call('collectionAdmin.drop', { target, typedName: 'c' }), 'dropCollection'],
    [() => finder.call('indexes.list', { target: narrow }), 'listIndexes'],
    [() => finder.call('validation.read', { target: narrow }), 'listCollections'],
  ])
    await expect(request()).rejects.toMatchObject({ message: lacks(privilege) });
});
