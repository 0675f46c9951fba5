import { randomUUID } from 'node:crypto';
import { cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { isAtLeast } from '../../shared/capabilities/capabilities';
import { startDeployment } from '../testing/deployment';
import { atlasSharedTier, documentDb, startImitation } from '../testing/imitation';
import { openPage } from '../testing/page';
import { failCommands, scratchDir, serverWork } from '../testing/server';

let server;
beforeAll(async () => void (server = await startDeployment({ replicaSet: true })));
afterAll(() => server.stop());

function viewsOf(page, connectionId, member) {
  const database = (name = randomUUID()) => {
    const target = { connectionId, database: name };
    const db = server.client.db(name);
    return {
      target,
      db,
      set: (level, slowMs = 100) => page.call('profiler.setLevel', { target, members: [member], level, slowMs }),
      restore: () => page.call('profiler.leave', { target, keep: false }),
      now: () => db.command({ profile: -1 }).then(({ was, slowms }) => ({ level: was, slowMs: slowms })),
      view: (filter = {}, log?) =>
        page.call('profiler.view', {
          source: { tabId: name, target, log },
          filter: { search: '', scans: false, own: true, order: 'latest', ...filter },
        }),
    };
  };
  return {
    ...page,
    connectionId,
    database,
    disconnect: () => page.call('connections.disconnect', { id: connectionId }),
  };
}

async function open({ uri, address } = server) {
  const page = await openPage();
  return viewsOf(page, await page.connect(uri), address);
}

/** Starts from a copy of the files as they are now, which is what a crash would leave. */
async function afterCrash({ dir: crashed, connectionId }) {
  const dir = scratchDir();
  cpSync(crashed, dir, { recursive: true });
  const page = await openPage({ dir });
  await page.call('connections.connect', { id: connectionId });
  return {
    ...viewsOf(page, connectionId, server.address),
    leftOver: () => page.call('profiler.leftOver', { connectionId }),
  };
}

const recorded = ({ dir }) => JSON.parse(readFileSync(join(dir, 'profiler.json'), 'utf8')).data;
const AS_FOUND = { level: 0, slowMs: 100 };

describe('the profiler', () => {
  beforeEach(async (context) => {
    server.needs(context, 'profiler');
    await server.client.db('admin').command({ profile: 0, slowms: 100 });
  });

  test('adds a few entries on opening at level 2, then waits, and keeps every earlier entry', async () => {
    const page = await open();
    const { db, view, target } = page.database();
    await db.command({ profile: 2 });
    for (let n = 0; n < 30; n++) await db.collection('c').findOne({ n });
    const waiting = async () => (await serverWork(server.client, 'sextant tail')).filter(({ active }) => active);
    await expect.poll(async () => (await view()).seen).toBe(30);
    await expect.poll(waiting).toMatchObject([{ command: { maxTimeMS: 3_600_000 } }]);
    const [{ opid }] = await waiting();
    // Another tool's reading of the profile, and the page's own polling, do not wake it.
    await db.collection('system.profile').findOne({}, { comment: 'another tool' });
    for (let round = 0; round < 5; round++) await Promise.all([view(), page.call('profiler.levels', { target })]);
    expect(await waiting()).toMatchObject([{ opid }]);
    const count = (filter) => db.collection('system.profile').countDocuments(filter);
    expect(await count({ appName: /^Sextant/ })).toBeLessThanOrEqual(2);
    expect(await count({ ns: `${db.databaseName}.c` })).toBe(30);
    await db.collection('c').findOne({}, { comment: 'later' });
    await expect.poll(async () => (await view()).entries[0].comment).toBe('later');
    await expect.poll(waiting).toHaveLength(1);
    await page.disconnect();
    await expect.poll(() => serverWork(server.client, 'sextant tail')).toEqual([]);
  });

  test('says that entries are missing when an empty profile fills and wraps between two reads', async () => {
    const page = await open();
    const { db, view } = page.database();
    await db.createCollection('system.profile', { capped: true, size: 5_000 });
    const { members } = page.backend.connections.live(page.connectionId);
    const { client } = await members.use(server.address, async (member) => member);
    const answered = [];
    client.on('commandSucceeded', ({ commandName }) => answered.push(commandName));
    await expect.poll(() => view().then(() => answered)).toContain('find');
    const { appName } = client.options;
    await failCommands(server.client, ['find'], { errorCode: 96, appName }, 1000);
    await db.command({ profile: 2 });
    await Promise.all(Array.from({ length: 50 }, (_, n) => db.collection('c').findOne({ n })));
    await failCommands(server.client, ['find'], {}, 0);
    await expect.poll(async () => (await view()).notes).toEqual([expect.stringContaining('entries are missing')]);
  });

  test.for([
    ['the first is restored first', ({ first, second }) => first.restore().then(second.restore)],
    ['the second is restored first', ({ first, second }) => second.restore().then(first.restore)],
    ['the connection closes', ({ page }) => page.disconnect()],
    ['the app quits', ({ page }) => page.backend.close()],
  ])('leaves two databases and their one threshold as it found them when %s', async ([, leave]) => {
    const page = await open();
    const first = page.database();
    const second = page.database();
    const filter = { millis: { $gt: 5 } };
    await first.db.command({ profile: 0, sampleRate: 0.5, filter });
    await first.set(1, 20);
    await second.set(2, 10);
    await leave({ page, first, second });
    expect(await first.db.command({ profile: -1 })).toMatchObject({ was: 0, slowms: 100, sampleRate: 0.5, filter });
    expect({ second: await second.now(), file: recorded(page) }).toEqual({ second: AS_FOUND, file: {} });
  });

  test('shares the threshold between two connections to one server', async () => {
    const page = await open();
    const other = viewsOf(page, await page.connect(server.uri), server.address);
    const first = page.database();
    await first.set(1, 20);
    await other.database().set(1, 10);
    await page.disconnect();
    expect(await first.now()).toEqual({ level: 0, slowMs: 10 });
    await other.disconnect();
    expect(await first.now()).toEqual(AS_FOUND);
  });

  test('leaves what someone else has set since, and says so', async () => {
    const { db, set, restore, now } = (await open()).database();
    await set(2, 20);
    await db.command({ profile: 2, slowms: 55 });
    expect({ members: await restore(), now: await now() }).toEqual({
      members: [server.address],
      now: { level: 0, slowMs: 55 },
    });
  });

  test('offers a level after a crash, having recorded it before the command was sent, until it is restored', async () => {
    const page = await open();
    const { target, set, now } = page.database();
    const atCommand = [];
    const relay = await startImitation(server, {
      refuse: (command) => void (command.profile === 2 && atCommand.push(recorded(page))),
    });
    onTestFinished(relay.stop);
    const relayed = viewsOf(page, await page.connect(relay.uri), relay.address).database();
    await relayed.set(2, 20);
    expect(Object.values(atCommand[0])).toMatchObject([
      { slowMs: { found: 100 }, databases: [{ level: { found: 0 } }] },
    ]);
    await relayed.restore();

    await set(2, 20);
    const ignoring = await afterCrash(page);
    expect({ first: await ignoring.leftOver(), again: await ignoring.leftOver() }).toEqual({
      first: [target],
      again: [],
    });
    await ignoring.disconnect();
    expect(await now()).toEqual({ level: 2, slowMs: 20 });
    const restoring = await afterCrash(ignoring);
    expect(await restoring.leftOver()).toEqual([target]);
    await restoring.database(target.database).restore();
    expect({ now: await now(), file: recorded(restoring) }).toEqual({ now: AS_FOUND, file: {} });
    const late = await afterCrash(page);
    expect({ offered: await late.leftOver(), file: recorded(late) }).toEqual({ offered: [], file: {} });
  });

  test('changes nothing when the disk refuses the record, and still restores', async () => {
    const page = await open();
    const changed = page.database();
    const refused = page.database();
    await changed.set(1, 20);
    rmSync(join(page.dir, 'profiler.json'));
    mkdirSync(join(page.dir, 'profiler.json'));
    await expect(refused.set(2, 10)).rejects.toMatchObject({ message: expect.stringContaining('could not be saved') });
    expect(await refused.now()).toEqual({ level: 0, slowMs: 20 });
    await changed.restore();
    expect(await changed.now()).toEqual(AS_FOUND);
  });

  test('counts one run of one shape whatever the order of keys, the batches or the length of an $in', async () => {
    const { db, set, view } = (await open()).database();
    const orders = db.collection('orders');
    await orders.insertMany([1, 2, 3, 4].map((a) => ({ a, b: 1 })));
    await set(2);
    const many = Array.from({ length: 20_000 }, (_, n) => n);
    await orders.find({ a: { $in: [1, 2] }, b: 1 }).toArray();
    await orders.find({ b: 1, a: { $in: [1, 2, 3, 4] } }, { batchSize: 1 }).toArray();
    await orders.find({ a: { $in: many }, b: 1 }).toArray();
    await orders.updateMany({ z: { $in: many } }, { $set: { c: 1 } }, { comment: 'last' });
    await expect.poll(async () => (await view()).entries[0]?.name).toBe('update');
    const { shapes } = await view();
    expect(Object.fromEntries(shapes.map(({ shape, count }) => [shape, count]))).toEqual({
      'find({ a: { $in: ["?"] }, b: "?" })': 3,
      'update({ z: { $in: ["?"] } }) …': 1,
    });
  });

  test('marks what ran in a transaction, live and in a log, where a write’s two lines are one run', async (context) => {
    server.needs(context, 'transactions');
    const page = await open();
    const { db, set, view } = page.database();
    const orders = db.collection('orders');
    await orders.insertMany([{ inside: 1 }, { outside: 1 }]);
    await db.command({ profile: 0, filter: { ns: { $regex: db.databaseName } } });
    await set(2);
    const work = async (filter, options) => {
      await orders.findOne(filter, options);
      await orders.updateOne(filter, { $set: { n: 1 } }, options);
    };
    await server.client.withSession((session) => session.withTransaction(() => work({ inside: 1 }, { session })));
    await work({ outside: 1 }, {});
    const marks = async (listing) =>
      Object.fromEntries(
        (await listing).shapes
          .filter(({ namespace, shape }) => namespace.startsWith(db.databaseName) && shape.includes('side'))
          .map(({ shape, count, inTransactions }) => [shape, `${inTransactions} of ${count}`]),
      );
    const expected = (update) => ({
      'find({ inside: "?" })': '1 of 1',
      'update({ inside: "?" })': update,
      'find({ outside: "?" })': '0 of 1',
      'update({ outside: "?" })': '0 of 1',
    });
    await expect.poll(() => marks(view())).toEqual(expected(isAtLeast(server.version, '8.0') ? '1 of 1' : '0 of 1'));
    const log = page.database();
    await expect.poll(() => marks(log.view({}, join(server.dir, 'mongod.log')))).toEqual(expected('1 of 1'));
  });
});

test('a deployment without a profiler says so before anything is changed', async () => {
  const relay = server.lacking.profiler ? server : await startImitation(server, documentDb);
  if (relay !== server) onTestFinished(relay.stop);
  const page = await open(relay);
  const { target, set } = page.database();
  const refusal = { name: 'NotSupported', message: expect.stringContaining('profiler') };
  await expect(page.call('profiler.levels', { target })).rejects.toMatchObject(refusal);
  await expect(set(1)).rejects.toMatchObject(refusal);
});

test('each refresh of Operations, the charts and the inspector is one command, and none is in a user’s database', async () => {
  const relay = await startImitation(server, {});
  onTestFinished(relay.stop);
  const { call, connectionId } = await open(relay);
  const sentBy = async (method, input = {}) => {
    relay.sent.length = 0;
    const answer = await call(method, { connectionId, ...input });
    return { answer, sent: relay.sent.map((command) => `${command.$db}.${Object.keys(command)[0]}`) };
  };
  await call('capabilities.capabilities', { connectionId });
  expect(await sentBy('serverActivity.operations')).toMatchObject({ answer: { notes: [] }, sent: ['admin.aggregate'] });
  expect((await sentBy('serverActivity.sample', { member: relay.address })).sent).toEqual(['admin.serverStatus']);
  if (server.topology === 'replicaSet')
    expect((await sentBy('cluster.setStatus')).sent).toEqual(['admin.replSetGetStatus']);
  const { answer, sent } = await sentBy('cluster.serverConnections');
  expect(sent).toEqual(['admin.serverStatus', 'admin.aggregate']);
  expect(answer[0].groups).toContainEqual(expect.objectContaining({ app: 'Sextant', host: '127.0.0.1' }));
});

test('a running query is one row, and Kill ends it', async () => {
  const { call, connectionId, database } = await open();
  const { db } = database();
  await db.collection('c').insertMany([{ k: 1 }, { k: 9 }]);
  await server.shardCollection?.(`${db.databaseName}.c`, { k: 1 }, { k: 5 });
  const shards = server.shards?.map(({ name }) => name) ?? [];
  const slow = { $expr: { $function: { body: 'function () { sleep(100000); }', args: [], lang: 'js' } } };
  const listed = async () =>
    (await call('serverActivity.operations', { connectionId })).operations.filter(({ namespace }) =>
      namespace.startsWith(db.databaseName),
    );
  for (const [method, run] of [
    ['find', () => db.collection('c').findOne(slow)],
    [
      'aggregate',
      () =>
        db
          .collection('c')
          .aggregate([{ $match: slow }, { $out: 'copy' }])
          .toArray(),
    ],
    ['updateMany', () => db.collection('c').updateMany(slow, { $set: { a: 1 } })],
  ]) {
    const running = run().catch((error) => error);
    await expect.poll(listed).toMatchObject([{ shards, command: expect.stringMatching(`^db.c.${method}[^]*sleep`) }]);
    const [{ member, opid }] = await listed();
    await call('serverActivity.kill', { connectionId, member, opid });
    expect((await running).message).toMatch(/interrupted/i);
    await expect.poll(listed).toEqual([]);
  }
});

test('on an imitation of Atlas’s shared tiers each view falls back or gives a reason, and a refusal is not repeated', async () => {
  const relay = await startImitation(server, {
    refuse: (command) =>
      command.serverStatus || command.killOp
        ? { code: 8000, codeName: 'AtlasError', errmsg: 'CMD_NOT_ALLOWED' }
        : atlasSharedTier.refuse(command),
  });
  onTestFinished(relay.stop);
  const { call, connectionId, database } = await open(relay);
  const member = relay.address;
  for (let round = 0; round < 3; round++)
    expect(await call('serverActivity.operations', { connectionId })).toMatchObject({
      notes: ['Atlas shows this account only its own operations.'],
      error: undefined,
    });
  expect(relay.refused.filter((name) => name === 'aggregate')).toHaveLength(1);
  expect((await call('cluster.serverConnections', { connectionId }))[0].groups).not.toEqual([]);
  for (const [method, input] of [
    ['serverActivity.sample', { connectionId, member }],
    ['serverActivity.kill', { connectionId, member, opid: 1 }],
    ['cluster.setStatus', { connectionId }],
    ['profiler.levels', { target: database().target }],
  ])
    await expect(call(method, input)).rejects.toMatchObject({
      name: 'NotSupported',
      message: expect.stringMatching(/^Atlas does not|has no profiler/),
    });
});
