// Sextant's command line takes turns with the real golang-migrate, mongodump and mongorestore.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cacheDir } from '../../main/binaries/resolve';
import { storedCollection } from '../../main/testing/collection';
import { removeDir, scratchDir, startServer } from '../../main/testing/server';
import { install } from './toolchains';

const MIGRATE = 'v4.20.1';
const MONGO_TOOLS = 'v0.0.0-20250715155915-887641268977';
const CLI = join(import.meta.dirname, '..', '..', 'out', 'main', 'cli.js');

const golangMigrate = {
  dir: join(cacheDir(), 'interop', `migrate-${MIGRATE}`),
  files: { 'go.mod': 'module tools\n' },
  install: [
    ['go', 'get', `github.com/golang-migrate/migrate/v4@${MIGRATE}`],
    'go build -mod=mod -tags mongodb -o migrate github.com/golang-migrate/migrate/v4/cmd/migrate'.split(' '),
  ],
};
const mongoTools = {
  dir: join(cacheDir(), 'interop', `mongo-tools-${MONGO_TOOLS}`),
  files: { 'go.mod': 'module tools\n' },
  install: [
    ['go', 'get', `github.com/mongodb/mongo-tools@${MONGO_TOOLS}`],
    ...['mongodump', 'mongorestore'].map((name) =>
      `go build -mod=mod -o ${name} github.com/mongodb/mongo-tools/${name}/main`.split(' '),
    ),
  ],
};

let server;
const scratch = scratchDir();
beforeAll(async () => {
  await install(golangMigrate);
  await install(mongoTools);
  server = await startServer();
});
afterAll(async () => {
  await server.stop();
  removeDir(scratch);
});

function run(program: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8' });
  return { status, said: stdout + stderr };
}
const sextant = (...args: string[]) => run(process.execPath, CLI, ...args);
const succeeds = { status: 0, said: expect.any(String) };
const fails = (words: string) => ({ status: 1, said: expect.stringContaining(words) });

test('Sextant and golang-migrate take turns, and no version runs twice', async () => {
  const dir = join(scratch, 'migrations');
  const uri = `${server.uri}turns`;
  const counter = server.client.db('turns').collection('counter');
  const add = (
    version,
    up = `[{ "update": "counter", "updates": [{ "q": {}, "u": { "$push": { "ran": ${version} } } }] }]`,
  ) => {
    writeFileSync(join(dir, `00${version}_step.up.json`), up);
    writeFileSync(join(dir, `00${version}_step.down.json`), up.replace('$push', '$pull'));
  };
  const golang = (...args) => run(join(golangMigrate.dir, 'migrate'), '-path', dir, '-database', uri, ...args);
  const ours = (action, ...args) => sextant('migrate', action, uri, dir, ...args);
  mkdirSync(dir);
  await counter.insertOne({ ran: [] });

  add(1);
  add(2);
  expect(golang('up')).toEqual(succeeds);
  add(3);
  for (const args of [['status'], ['up'], ['up', '--dry-run']])
    expect(ours(...args)).toEqual(fails('sextant migrate adopt URI DIR 2'));
  expect(ours('adopt')).toEqual(succeeds);
  expect(ours('up')).toEqual(succeeds);
  add(4);
  expect(golang('up')).toEqual(succeeds);
  expect((await counter.findOne()).ran).toEqual([1, 2, 3, 4]);

  add(5, '[{ "noSuchCommand": 1 }]');
  expect(golang('up').status).toBe(1);
  expect(ours('adopt')).toEqual(fails('Name the version that the database is at: 4 or 5.'));
  expect(ours('adopt', '004')).toEqual(succeeds);
  expect(ours('up').status).toBe(1);
  expect(golang('up')).toEqual(fails('Dirty database version 5'));
  expect(ours('mark', '5', 'pending')).toEqual(succeeds);
  expect(ours('down')).toEqual(succeeds);
  expect(golang('down', '-all')).toEqual(succeeds);
  expect(ours('up')).toEqual(fails('It may have rolled back'));
  add(5);
  expect(ours('adopt')).toEqual(succeeds);
  expect(ours('up')).toEqual(succeeds);
  expect(golang('up').said).toContain('no change');
  expect((await counter.findOne()).ran).toEqual([1, 2, 3, 4, 5]);
});

test('mongorestore reads Sextant’s dump, and Sextant reads mongodump’s, whatever the names', async () => {
  const series = `series${'注'.repeat(27)}`;
  const names = ['注'.repeat(27), 'Users', 'users', 'aux', 'oplog', 'a/b c'];
  const db = server.client.db('商店');
  for (const [index, name] of names.entries()) await db.collection(name).insertOne({ _id: index });
  await db.collection('users').createIndex({ email: 1 }, { unique: true });
  await db.createCollection('readings', { timeseries: { timeField: 'at' } });
  await db.createCollection(series, { timeseries: { timeField: 'at' } });
  for (const name of ['readings', series]) await db.collection(name).insertOne({ at: new Date(0), _id: 1 });
  const contentOf = (database, wanted) =>
    Promise.all(
      wanted.map(async (name) => {
        const { collection } = storedCollection(server.client, database, name);
        return { name, documents: await collection.find().toArray(), indexes: await collection.indexes() };
      }),
    );
  const all = [...names, 'readings', series];
  const before = await contentOf('商店', all);
  const ours = join(scratch, 'ours');
  const theirs = join(scratch, 'theirs');

  expect(
    run(join(mongoTools.dir, 'mongodump'), '--uri', server.uri, '--db', '商店', '--gzip', '--out', theirs),
  ).toEqual(succeeds);
  expect(sextant('restore', server.uri, 'fromTheirs', theirs)).toEqual(succeeds);
  expect(await contentOf('fromTheirs', all)).toEqual(before);

  expect(sextant('dump', server.uri, '商店', ours, '--gzip')).toEqual(succeeds);
  const shortened = (dir) => readdirSync(join(dir, '商店')).filter((name) => name.includes('%24'));
  expect(shortened(ours)).toEqual(shortened(theirs));
  await db.dropDatabase();
  // mongorestore fails on the shortened name of a time series' buckets, though mongodump gives them that name too.
  for (const name of shortened(ours).filter((file) => file.includes('series'))) rmSync(join(ours, '商店', name));
  expect(run(join(mongoTools.dir, 'mongorestore'), '--uri', server.uri, '--gzip', ours)).toEqual(succeeds);
  expect(await contentOf('商店', all.slice(0, -1))).toEqual(before.slice(0, -1));
});
