import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { accessPresets } from '../../shared/policy/access';
import { pidInLockFile } from '../playground/mongod';
import { Playground } from '../playground/playground';
import { openCollection } from '../testing/collection';
import { queryOf } from '../testing/page';
import { pauseAt, removeDir, scratchDir } from '../testing/server';

const dir = scratchDir();
const playground = new Playground(dir);
const server = {};
let members: string[];

beforeAll(async () => {
  server.uri = await playground.start(() => undefined);
  server.secrets = { password: /:(\w+)@/.exec(server.uri)[1] };
  server.client = new MongoClient(server.uri);
  const admin = server.client.db('admin');
  const { config } = await admin.command({ replSetGetConfig: 1 });
  members = config.members.map(({ host }) => host);
  config.members.forEach((member, index) => (member.tags = { rack: String(index) }));
  config.settings.getLastErrorModes = { everyRack: { rack: 3 } };
  await admin.command({ replSetReconfig: { ...config, version: config.version + 1 } });
});
afterAll(async () => {
  await server.client.close();
  await playground.stop();
  removeDir(dir);
});

const base = '{ _id: 1, v: 1, t: "a" }';
const mine = '{ _id: 1, v: 1, t: "b" }';
const primary = async () => (await server.client.db('admin').command({ hello: 1 })).primary;

async function open() {
  const opened = await openCollection(server, [base]);
  const { call, connectionId, target, backend } = opened;
  const sent = [];
  backend.connections.driver(connectionId).client.on('commandStarted', ({ command }) => sent.push(command));
  return {
    ...opened,
    last: (name: string) => sent.findLast((command) => name in command),
    set: (scope, access) => call('policy.setAccess', { connectionId, scope, access }),
    member: async () => (await call('documents.find', { cursorId: 'c', target, query: queryOf() })).member,
  };
}

test('the narrowest read preference decides which member answers', async () => {
  const { set, member, target } = await open();
  expect(await member()).toBe(await primary());
  await set({}, { readPreference: { mode: 'secondary', tags: [], maxStalenessSeconds: 90 } });
  expect(await member()).not.toBe(await primary());
  const rack = (index: number) => ({
    readPreference: { mode: 'nearest', tags: [{ rack: 'none' }, { rack: String(index) }] },
  });
  await set({ database: 'edits' }, rack(1));
  expect(await member()).toBe(members[1]);
  await set({ database: 'edits', collection: target.collection }, rack(2));
  expect(await member()).toBe(members[2]);
  await set({ database: 'edits', collection: target.collection }, {});
  expect(await member()).toBe(members[1]);
});

test('concerns reach the server, and a transaction’s own go with its start and its commit', async () => {
  const { set, save, find, last, call, connectionId } = await open();
  await set({}, { readConcern: 'majority', writeConcern: { w: 'everyRack', j: true } });
  await save(base, mine);
  await find();
  expect(last('update').writeConcern).toMatchObject({ w: 'everyRack', j: true });
  expect(last('find').readConcern).toEqual({ level: 'majority' });

  await call('transactions.begin', { connectionId, access: { readConcern: 'snapshot', writeConcern: { w: 2 } } });
  await save(mine, base);
  await call('transactions.commit', { connectionId });
  expect(last('startTransaction').readConcern).toMatchObject({ level: 'snapshot' });
  expect(last('commitTransaction').writeConcern).toMatchObject({ w: 2 });
});

test('a write concern that cannot be met is reported as written but unconfirmed', async () => {
  const { set, save, texts } = await open();
  await set({}, { writeConcern: { w: 5 } });
  expect((await save(base, mine)).entry).toMatchObject({
    state: 'done',
    problem: expect.stringContaining('write concern was not met'),
  });
  expect(await texts()).toEqual([mine]);
});

test('monotonic reads from a secondary wait for the connection’s own write', async () => {
  const { set, save, find, last } = await open();
  await set({}, accessPresets.monotonic);
  await save(base, mine);
  expect(await find()).toEqual([mine]);
  expect(last('find')).toMatchObject({
    readConcern: { afterClusterTime: expect.anything() },
    $readPreference: { mode: 'secondaryPreferred' },
  });
});

test('a save whose primary is killed before it answers is made exactly once', async () => {
  const { call, target, save, texts, history, undo } = await open();
  await call('policy.setConventions', { target, conventions: { version: 'v', readOnly: [] } });
  const pid = await pidInLockFile(join(dir, `member-${members.indexOf(await primary()) + 1}`));
  // The update has been made, and may or may not have reached another member.
  const pause = await pauseAt(server.client, 'hangAfterBatchUpdate');
  const saving = save(base, mine);
  await pause.reached();
  process.kill(pid, 'SIGKILL');
  expect((await saving).outcome).toBe('saved');
  expect(await texts()).toEqual(['{ _id: 1, v: 2, t: "b" }']);
  expect(history()).toMatchObject([{ state: 'done', counts: { modified: 1 } }]);
  await undo();
  expect(await texts()).toEqual([base]);
});

test('an import whose primary is killed goes on, and stores each row once', async () => {
  await Promise.all(playground.members.map((member) => member.revive()));
  const { importFile, collection } = await open();
  const pid = await pidInLockFile(join(dir, `member-${members.indexOf(await primary()) + 1}`));
  const pause = await pauseAt(server.client, 'hangDuringBatchInsert', { skip: 20 });
  const during = () => pause.reached().then(() => process.kill(pid, 'SIGKILL'));
  const rows = Array.from({ length: 10_000 }, (_, n) => `${n}\n`).join('');
  expect(await importFile('in.csv', `row\n${rows}`, { during })).toMatchObject({
    state: 'done',
    counts: { inserted: 10_000, rejected: 0 },
  });
  expect(await collection.countDocuments({ row: { $exists: true } })).toEqual(10_000);
  expect((await collection.distinct('row')).length).toEqual(10_000);
});
