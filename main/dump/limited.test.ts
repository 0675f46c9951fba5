// These tests move data with an account or a hosting plan that is not allowed everything.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { storedCollection } from '../testing/collection';
import { atlasSharedTier, cosmosDb, documentDb, startImitation } from '../testing/imitation';
import { openPage, queryOf } from '../testing/page';
import { scratchDir, startServer } from '../testing/server';

const PEOPLE = ['{ _id: 1, email: "a" }', '{ _id: 2 }'];
const validator = { email: { $exists: true } };

let server;
beforeAll(async () => {
  server = await startServer({ auth: true });
  const roles = ['origin', 'restored', 'copied', 'refused'].map((db) => ({ role: 'readWrite', db }));
  await server.client.db('admin').command({ createUser: 'app', pwd: 'app', roles });
  const db = server.client.db('origin');
  await storedCollection(server.client, 'origin', 'people').store(PEOPLE);
  await db.command({ collMod: 'people', validator });
  await db.collection('people').createIndex({ email: 1 });
  await db.createCollection('readings', { timeseries: { timeField: 'at' } });
  await db.collection('readings').insertOne({ at: new Date(0), _id: 1 });
});
afterAll(() => server.stop());

async function openAs(user, { address } = server) {
  const dir = scratchDir();
  const files = { chooseFolder: async () => dir, chooseToSave: async (_, name) => join(dir, name) };
  const page = await openPage({ dir, files });
  const connectionId = await page.connect(`mongodb://${user}@${address}/?directConnection=true`, { password: user });
  const at = (database, collection?) => ({ connectionId, database, ...(collection && { collection }) });
  return {
    ...page,
    at,
    dump: () => page.job('dump.dump', { target: at('origin'), gzip: false }),
    restore: (database, from = dir) => page.job('dump.restore', { target: at(database), dir: join(from, 'origin') }),
    copy: (database, filter = '') =>
      page.job('dump.copy', {
        source: at('origin', 'people'),
        subject: { query: queryOf({ filter }) },
        target: at(database, 'people'),
        mode: 'insert',
      }),
  };
}

const optionsOf = async (database, name) => (await server.client.db(database).listCollections({ name }).next()).options;

test('readWrite dumps and restores a validator and a time series, and is told of a document that fails the validator', async () => {
  const { dump, restore } = await openAs('app');
  expect((await dump()).notes).toContainEqual(expect.stringContaining('the dump has its measurements'));
  expect(await restore('restored')).toMatchObject({
    state: 'done',
    counts: { collections: 2, inserted: 2, rejected: 1, indexes: 1 },
    notes: [expect.stringContaining('may not bypass the validator of people')],
  });
  expect(await optionsOf('restored', 'people')).toEqual({ ...(await optionsOf('origin', 'people')), validator });
  expect(await storedCollection(server.client, 'restored', 'people').texts()).toEqual([PEOPLE[0]]);
  expect(await server.client.db('restored').collection('readings').findOne()).toEqual({ at: new Date(0), _id: 1 });
});

test('readWrite copies a collection with a validator', async () => {
  const { copy } = await openAs('app');
  expect(await copy('copied', '{ _id: 1 }')).toMatchObject({
    state: 'done',
    counts: { inserted: 1, rejected: 0 },
    notes: [],
  });
  expect(await optionsOf('copied', 'people')).toMatchObject({ validator });
});

test('a dump with buckets is refused before anything is written, if the account may not write them', async () => {
  const root = await openAs('root');
  await root.dump();
  const { error } = await (await openAs('app')).restore('refused', root.dir);
  expect(error.message).toMatch(/^readings cannot be restored here.*may not write/);
  expect(await server.client.db('refused').listCollections().toArray()).toEqual([]);
  expect((await root.restore('whole')).counts).toMatchObject({ inserted: 3, rejected: 0 });
});

test.each([
  ['Atlas', atlasSharedTier],
  ['CosmosDB', cosmosDb],
  ['DocumentDB', documentDb],
])('under the refusals of %s, data moves, and what is left out is said', async (name, service) => {
  const hosted = await startImitation(server, service);
  onTestFinished(hosted.stop);
  const { dump, restore, copy, job, call, at, dir } = await openAs('root', hosted);
  const bucket = { ...at(name), bucket: 'fs' };
  const place = { target: at(name), dir: join(dir, 'migrations'), group: 'default' };
  mkdirSync(place.dir);
  writeFileSync(join(place.dir, '1_a.up.json'), '[{ create: "migrated" }]');
  const jobs = {
    dump: await dump(),
    restore: await restore(name),
    copy: await copy(`${name}Copy`),
    export: await job('export.start', {
      target: at(name, 'people'),
      subject: { query: queryOf() },
      options: { format: 'ndjson' },
      gzip: false,
    }),
    upload: await job('gridfs.upload', { bucket, paths: [join(dir, 'people.ndjson')] }),
    download: await job('gridfs.download', {
      bucket,
      id: (await call('gridfs.list', { bucket, search: '' })).files[0].id,
    }),
    migrate: await job('migrations.run', {
      ...place,
      direction: 'up',
      previewed: '[["1",["{ create: \\"migrated\\" }"]]]',
    }),
  };
  expect(Object.entries(jobs).flatMap(([step, { error }]) => (error ? `${step}: ${error.message}` : []))).toEqual([]);
  for (const { notes } of [jobs.dump, jobs.copy])
    expect(notes.join().includes('may not read the options')).toBe(service === atlasSharedTier);
  expect(await storedCollection(server.client, `${name}Copy`, 'people').texts()).toEqual(PEOPLE);
  expect(readFileSync(join(dir, 'people.ndjson'), 'utf8')).toBe('{"_id":1,"email":"a"}\n{"_id":2}\n');
});
