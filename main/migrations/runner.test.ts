import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fingerprint, planRun } from '../../shared/migrations/status';
import { Job } from '../jobs/job';
import { openPage } from '../testing/page';
import { pauseAt, startServer } from '../testing/server';
import { LOCKS } from './lock';
import { runMigrations } from './runner';

let server;
beforeAll(async () => void (server = await startServer({ replicaSet: true })));
afterAll(() => server.stop());

const adds = (n) => `[{ "insert": "log", "documents": [{ "n": ${n} }] }]`;
const removes = (n) => `[{ "delete": "log", "deletes": [{ "q": { "n": ${n} }, "limit": 0 }] }]`;

async function openFolder(files: Record<string, string>) {
  const page = await openPage();
  const [dir, database] = [join(page.dir, 'migrations'), randomUUID()];
  const write = (more) => Object.entries(more).forEach(([name, text]) => writeFileSync(join(dir, name), text));
  mkdirSync(dir);
  write(files);
  const place = { target: { connectionId: await page.connect(server.uri), database }, dir, group: 'default' };
  const status = async (more = {}) => (await page.call('migrations.status', { ...place, ...more })).migrations;
  const db = server.client.db(database);
  return {
    ...page,
    place,
    db,
    write,
    status,
    states: async (more?) =>
      (await status(more)).map(({ version, state, record }) => `${version} ${state} ${record?.batch ?? '-'}`),
    logged: async () => (await db.collection('log').find().toArray()).map(({ n }) => n),
    mark: (version, as) => page.job('migrations.mark', { ...place, version, as }),
    /** On a client of its own, as another process would. */
    run: async (direction, more = {}) => {
      const site = { ...place, driver: page.backend.connections.driver(await page.connect(server.uri)) };
      return new Job({ title: '', connectionIds: [] }, (job) => runMigrations(job, site, { dir, direction, ...more }))
        .finished;
    },
  };
}

test('pending versions run in numeric order as one batch, and only the last batch is rolled back', async () => {
  const { run, write, states, logged, db } = await openFolder({
    '10_b.up.json': adds(10),
    '10_b.down.json': removes(10),
    '002_a.up.json': adds(2),
    'README.md': '',
  });
  await run('up');
  write({
    '11_c.up.json': '[{ createIndexes: "log", indexes: [{ key: { z: 1, "3": -1 }, name: "i" }] }]',
    '11_c.down.json': '[{ dropIndexes: "log", index: "i" }]',
  });
  await run('up');
  expect([await logged(), await states(), await states({ group: 'other' })]).toEqual([
    [2, 10],
    ['2 applied 1', '10 applied 1', '11 applied 2'],
    ['2 pending -', '10 pending -', '11 pending -'],
  ]);
  await run('down');
  expect([await states(), (await db.collection('log').indexes()).length]).toEqual([
    ['2 applied 1', '10 applied 1', '11 pending -'],
    1,
  ]);
  expect([(await run('down')).error.message, await logged()]).toEqual([
    expect.stringContaining('2_a has no .down.json'),
    [2, 10],
  ]);
});

test('concurrent runners apply each version once', async () => {
  const versions = Array.from({ length: 12 }, (_, n) => n + 1);
  const { run, logged } = await openFolder(Object.fromEntries(versions.map((n) => [`${n}_step.up.json`, adds(n)])));
  const outcomes = await Promise.all([run('up'), run('up'), run('up')]);
  expect(outcomes.map(({ state, counts }) => `${state} ${counts.migrations}`).sort()).toEqual([
    'done 0',
    'done 0',
    'done 12',
  ]);
  expect(await logged()).toEqual(versions);
});

test('the lock of a runner that died is taken when its lease ends, and a runner that loses its lease stops', async () => {
  const { run, db, logged, states } = await openFolder({ '1_a.up.json': adds(1), '2_b.up.json': adds(2) });
  await db
    .collection(LOCKS)
    .insertOne({ _id: 'lock', owner: 'dead', holder: 'gone', expiresAt: new Date(Date.now() + 500) });
  const pause = await pauseAt(server.client, 'hangDuringBatchInsert');
  const running = run('up');
  await pause.reached();
  await db.collection(LOCKS).updateOne({}, { $set: { owner: 'another' } });
  await pause.release();
  expect([(await running).error.name, await logged(), await states()]).toEqual([
    'LeaseLost',
    [1],
    ['1 applied 1', '2 pending -'],
  ]);
});

test('a lease is renewed while a long command runs', async () => {
  const { run, db } = await openFolder({ '1_a.up.json': adds(1) });
  const pause = await pauseAt(server.client, 'hangDuringBatchInsert');
  const running = run('up', { leaseMs: 2000 });
  await pause.reached();
  const expiry = async () => Number((await db.collection(LOCKS).findOne()).expiresAt);
  await expect.poll(expiry).toBeGreaterThan((await expiry()) + 2000);
  await pause.release();
  expect((await running).state).toBe('done');
});

test('a refused statement names its command and leaves the version dirty until it is marked', async () => {
  const { run, states, mark, logged } = await openFolder({
    '1_a.up.json': '[{ create: "u" }, { insert: "u", documents: [{ _id: 1 }, { _id: 1 }] }, { create: "never" }]',
    '2_b.up.json': adds(2),
  });
  expect((await run('up')).error.message).toMatch(
    /1_a.up.json stopped at command 2 of 3, \{ insert: "u".*already has/s,
  );
  expect(await states()).toEqual(['1 dirty 1', '2 pending -']);
  expect((await run('up')).error.message).toContain('1_a is dirty: going up, it stopped at command 2');
  await mark('1', 'applied');
  await run('up');
  expect(await logged()).toEqual([2]);
});

test('an edited or removed file is noticed, and a reformatted one is not', async () => {
  const { run, write, states, place } = await openFolder({
    '1_a.up.json': adds(1),
    '2_b.up.json': adds(2),
    '3_c.up.json': adds(3),
  });
  await run('up');
  write({ '1_a.up.json': `\ufeff// why\r\n${adds(1).replaceAll(' ', '\r\n')}`, '2_b.up.json': adds('2.0') });
  rmSync(join(place.dir, '3_c.up.json'));
  expect(await states()).toEqual(['1 applied 1', '2 edited 1', '3 missing 1']);
  expect((await run('up')).error.message).toBe('2_b has been edited since it was applied.');
});

test('what runs in the window is what was previewed', async () => {
  const { job, place, status, write, logged } = await openFolder({ '1_a.up.json': adds(1) });
  const previewed = fingerprint(planRun(await status(), 'up'), 'up');
  write({ '1_a.up.json': adds(5) });
  expect([(await job('migrations.run', { ...place, direction: 'up', previewed })).error.name, await logged()]).toEqual([
    'PreviewOutdated',
    [],
  ]);
});

test.each([
  [{ '2_b.up.json': '[\n{ "drop": }]' }, '2_b.up.json, line 2: A value is missing'],
  [{ '2_b.up.json': '{ "drop": "x" }' }, 'must be a list of commands'],
  [{ '01_b.up.json': '[]' }, 'Version 1 is used twice'],
  [{ '2-b.up.json': '[]' }, 'is not named VERSION_name'],
  [{ '2_b.down.json': '[]' }, 'has no .up.json'],
])('a folder with %j runs nothing', async (files, message) => {
  const { run, logged } = await openFolder({ '1_a.up.json': adds(1), ...files });
  expect([(await run('up')).error.message, await logged()]).toEqual([expect.stringContaining(message), []]);
});

test('a file that reads the clock is not taken for an edited one, and gets the time of its run', async () => {
  const { run, states, status, db } = await openFolder({
    '1_a.up.json': '[{ insert: "log", documents: [{ _id: ObjectId(), at: new Date() }] }]',
  });
  const previewed = fingerprint(planRun(await status(), 'up'), 'up');
  const before = Date.now();
  await run('up', { previewed });
  expect(await states()).toEqual(['1 applied 1']);
  expect(Number((await db.collection('log').findOne()).at)).toBeGreaterThanOrEqual(before);
});

test('a refusal inside a bulkWrite marks its version dirty, and a folder with no migration is an error', async () => {
  const { run, write, states, db } = await openFolder({ '1_a.up.js': '' });
  expect((await run('up')).error.message).toContain('has no file named');
  const insert = { insert: 0, document: { _id: 1 } };
  const command = { bulkWrite: 1, $db: 'admin', ops: [insert, insert], nsInfo: [{ ns: `${db.databaseName}.log` }] };
  write({ '1_a.up.json': JSON.stringify([command]) });
  expect([(await run('up')).error.message, await states()]).toEqual([
    expect.stringContaining('{ _id: 1 }'),
    ['1 dirty 1'],
  ]);
});
