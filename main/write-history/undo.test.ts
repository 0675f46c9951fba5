import { randomUUID } from 'node:crypto';
import { constants, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { documentIn, unpackChanges } from '../../shared/editing/change';
import { bytesOf } from '../../shared/testing/documents';
import { openFlags } from '../core/journal/frames';
import { bulkOf, openCollection, sequenceOf, storedCollection, textOf } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { openPage } from '../testing/page';
import { pauseAt, scratchDir } from '../testing/server';

let server;
beforeAll(async () => void (server = await startDeployment()));
afterAll(() => server.stop());

const one = '{ _id: 1, n: 1 }';
const two = '{ _id: 2, n: 2 }';
const namesIn = async () => (await server.client.db('edits').listCollections().toArray()).map(({ name }) => name);

describe('a collection is its UUID', () => {
  test('undo follows a rename, and leaves alone what has taken the old name', async () => {
    const { remove, undo, collection, target, store, texts } = await openCollection(server, [one, two]);
    await remove(two);
    const renamed = `${target.collection}-renamed`;
    await collection.rename(renamed);
    await store(['{ _id: "other" }']);
    expect(await undo()).toMatchObject({ target: { collection: renamed }, undo: { restored: 1 } });
    expect(await storedCollection(server.client, 'edits', renamed).texts()).toEqual([one, two]);
    expect(await texts()).toEqual(['{ _id: "other" }']);
  });

  test('undo neither makes a dropped collection again, nor writes to a new one of its name', async () => {
    const { remove, undo, collection, target, store, texts, history } = await openCollection(server, [one]);
    await remove(one);
    await collection.drop();
    await expect(undo()).rejects.toMatchObject({ name: 'CollectionGone' });
    expect(await namesIn()).not.toContain(target.collection);
    await store([two]);
    await expect(undo()).rejects.toMatchObject({ message: expect.stringContaining('is not the collection that') });
    expect({ stored: await texts(), undo: history()[0].undo }).toEqual({ stored: [two], undo: undefined });
  });

  test('an insert that makes its collection learns the UUID too', async () => {
    const { call, target, undo } = await openCollection(server);
    const made = storedCollection(server.client, 'edits', randomUUID());
    await call('editing.insert', {
      target: { ...target, collection: made.collection.collectionName },
      documents: sequenceOf(one),
    });
    await made.collection.drop();
    await made.store([one]);
    await expect(undo()).rejects.toMatchObject({ name: 'CollectionGone' });
    expect(await made.texts()).toEqual([one]);
  });

  test('what was reviewed or previewed is not written to a collection that was made anew since', async () => {
    const { call, target, collection, store, texts, save, bulk } = await openCollection(server, [one]);
    const { identity } = await call('editing.read', { target, documents: bytesOf(one) });
    await collection.drop();
    await store([one]);
    const changed = { name: 'CollectionChanged' };
    await expect(save(one, '{ _id: 1, n: 5 }', { identity })).rejects.toMatchObject(changed);
    await expect(call('editing.remove', { target, identity, documents: bytesOf(one) })).rejects.toMatchObject(changed);
    await expect(bulk({ filter: '{ n: 1 }' }, { identity })).rejects.toMatchObject(changed);
    expect(await texts()).toEqual([one]);
  });

  test('a bulk write stops when its collection is renamed, and is finished under the new name', async () => {
    const many = Array.from({ length: 700 }, (_, id) => `{ _id: ${id}, n: 1 }`);
    const { call, target, collection, history } = await openCollection(server, many, { shard: false });
    const data = { failCommands: ['listCollections'], appName: 'Sextant', blockConnection: true, blockTimeMS: 1000 };
    // The collection is looked at once for the write, and then before each batch.
    const pause = await pauseAt(server.client, 'failCommand', { data, skip: 2 });
    const write = bulkOf({ filter: '{ n: 1 }', update: '{ $inc: { times: 1 } }' });
    const running = call('bulk.run', { id: randomUUID(), target, write, previewed: { matched: 700, undoable: true } });
    const ended = running.catch((error) => error);
    await pause.reached();
    const renamed = await collection.rename(`${target.collection}-renamed`);
    await pause.release();
    expect((await ended).name).toBe('CollectionChanged');
    await call('bulk.resume', { id: history()[0].id });
    expect(await renamed.countDocuments({ times: 1 })).toBe(700);
  });
});

test('deleted documents return in their old order, whichever index or sort had found them', async () => {
  const ids = Array.from({ length: 1100 }, (_, place) => (place * 7) % 1100);
  const stored = ids.map((id) => `{ _id: ${id}, n: ${(id * 13) % 1100} }`);
  const { bulk, remove, undo, texts, collection } = await openCollection(server, stored);
  await collection.createIndex({ n: -1 });
  await bulk({ filter: '{ n: { $gte: 0 } }' });
  await undo();
  expect(await texts()).toEqual(stored);
  await remove(...stored.slice(-5).reverse());
  await undo();
  expect(await texts()).toEqual(stored);
});

describe('a capped collection', () => {
  const options = { capped: true, size: 4096, max: 2 };
  const three = '{ _id: 3, n: 3 }';

  test('says beforehand, and in History, which documents an insert or an upsert evicts', async () => {
    const { call, target, insert, preview, history, store, dir } = await openCollection(server, [one], { options });
    const caveatOf = async (count, bytes) => (await call('editing.previewInsert', { target, count, bytes })).caveat;
    expect(await caveatOf(1, 20)).toBeUndefined();
    expect(await caveatOf(1, 4090)).toContain('evicts its oldest document (_id 1). Undo cannot restore it.');
    await store([two]);
    expect(await caveatOf(2, 40)).toContain('evicts its 2 oldest documents (_id 1, 2)');
    expect((await preview({ filter: '{ _id: 9 }', update: '{ $set: { n: 9 } }', upsert: true })).caveat).toContain(
      '(_id 1)',
    );
    writeFileSync(join(dir, 'more.json'), three);
    const { notes } = await call('import.preview', { path: join(dir, 'more.json'), options: {}, target });
    expect(notes[0]).toContain('The collection is capped');
    await insert(three);
    expect(history()[0].caveat).toContain('(_id 1)');
  });

  test('is not made to evict a document by an undo', async (context) => {
    server.needs(context, 'cappedDeletes');
    const { remove, undo, store, texts, call } = await openCollection(server, [one, two], { options });
    await remove(one);
    await store([three]);
    const { id, undo: outcome } = await undo();
    expect({ outcome, stored: await texts() }).toEqual({
      outcome: { state: 'done', restored: 0, skipped: 1 },
      stored: [two, three],
    });
    const { reasons } = await call('writeHistory.changes', { id, list: 'skipped', offset: 0 });
    expect(reasons).toEqual(['The capped collection is full, so putting this back would evict other documents.']);
  });

  test('says first whether this server can delete from it', async () => {
    const { call, target } = await openCollection(server, [one], { options });
    const reason = server.lacking.cappedDeletes;
    expect((await call('editing.read', { target, documents: bytesOf(one) })).undeletable).toBe(reason);
    expect((await call('editing.previewInsert', { target, count: 1, bytes: 20 })).irreversible).toBe(reason);
  });
});

test('an undo that cannot be noted on disk fails, changes nothing, and can be made again', async () => {
  const { remove, undo, texts, dir, backend } = await openCollection(server, [one]);
  const { entry } = await remove(one);
  // A folder in the file's place makes every save fail, as a full disk does.
  await backend.profile.history.flush();
  rmSync(join(dir, 'history.json'));
  mkdirSync(join(dir, 'history.json'));
  await expect(undo(entry.id)).rejects.toMatchObject({
    name: 'StorageError',
    message: expect.stringContaining('Nothing was undone'),
  });
  expect({ stored: await texts(), undo: backend.profile.history.value[0].undo }).toEqual({
    stored: [],
    undo: undefined,
  });
  await backend.profile.history.flush();
  rmSync(join(dir, 'history.json'), { recursive: true });
  expect((await undo(entry.id)).undo.restored).toBe(1);
  expect(await texts()).toEqual([one]);
});

test('the journal’s files are not opened for appending, since Windows would refuse to truncate them', () => {
  expect(openFlags.write & (constants.O_APPEND | constants.O_TRUNC | constants.O_RDWR)).toBe(constants.O_RDWR);
});

test.each([1, 2])('an entry of format %i is shown and undone', async (version) => {
  const fixture = join(import.meta.dirname, '..', 'core', 'storage', 'fixtures', `v${version}`);
  const read = (dir, name) => JSON.parse(readFileSync(join(dir, name), 'utf8'));
  const dir = scratchDir();
  cpSync(join(fixture, 'undo'), join(dir, 'undo'), { recursive: true });
  const people = storedCollection(server.client, 'edits', `people${version}`);
  await server.client.db('edits').createCollection(`people${version}`);
  const [{ info }] = await server.client
    .db('edits')
    .listCollections({ name: `people${version}` })
    .toArray();

  // The entry is moved to today, and to this test's server and collection.
  const history = read(fixture, 'history.json');
  const [entry] = history.data;
  Object.assign(entry, { at: Date.now(), hosts: server.address });
  entry.target.collection = `people${version}`;
  if (entry.identity) entry.identity.uuid = info.uuid.toString('hex');
  const connection = { id: entry.target.connectionId, name: 'test', color: 'blue', uri: server.uri, secretNames: [] };
  writeFileSync(join(dir, 'history.json'), JSON.stringify(history));
  writeFileSync(join(dir, 'connections.json'), JSON.stringify({ version: 1, data: [connection] }));

  const { call } = await openPage({ dir });
  await call('connections.connect', { id: connection.id });
  const [change] = unpackChanges(
    (await call('writeHistory.changes', { id: entry.id, list: 'changes', offset: 0 })).bytes,
  );
  await people.store([change.after]);
  expect((await call('writeHistory.undo', { id: entry.id })).undo).toEqual({ state: 'done', restored: 1, skipped: 0 });
  expect(await people.texts()).toEqual([textOf(documentIn(change))]);
  expect(read(dir, 'history.json').version).toBe(2);
});
