import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openCollection, sequenceOf, textOf } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { startImitation } from '../testing/imitation';
import { queryOf } from '../testing/page';
import { failCommands } from '../testing/server';

let cluster;
beforeAll(async () => void (cluster = await startDeployment({}, 'sharded')));
afterAll(() => cluster.stop());

const eu = '{ _id: 1, region: "eu", n: 1 }';
const us = '{ _id: 1, region: "us", n: 1 }';
const shard = { key: { region: 1 }, splitAt: { region: 'm' } };

async function openTwins(server = cluster, texts = [eu, us]) {
  const page = await openCollection(server, texts, { shard });
  return { ...page, sorted: async () => (await page.texts()).sort() };
}

test.each([
  [eu, us],
  [us, eu],
])('an edit, a delete and their undo reach %s and not %s', async (mine, other) => {
  const { save, remove, undo, sorted, call, target } = await openTwins();
  const edited = mine.replace('n: 1', 'n: 2');
  expect((await call('editing.read', { target, documents: sequenceOf(mine) })).bytes).toEqual(sequenceOf(mine));
  expect(textOf((await save(mine, edited)).stored)).toBe(edited);
  expect(await sorted()).toEqual([edited, other].sort());
  await undo();
  await remove(mine);
  expect(await sorted()).toEqual([other]);
  expect((await undo()).undo).toEqual({ state: 'done', restored: 1, skipped: 0 });
  expect(await sorted()).toEqual([eu, us]);
});

test('a field with an empty name never reaches the router in a replacement, which would crash it', async () => {
  const base = '{ _id: 1, region: "eu", "": 1 }';
  const repeating = '{ _id: 2, region: "eu", "": 1, a: 1, a: 2 }';
  const { save, undo, sorted, importFile } = await openTwins(cluster, [base, repeating]);

  await save(base, '{ _id: 1, region: "eu", "": 2 }');
  expect((await undo()).undo).toEqual({ state: 'done', restored: 1, skipped: 0 });
  await expect(save(repeating, repeating.replace('a: 2', 'a: 3'))).rejects.toThrow('can crash the router');
  const imported = await importFile('a.json', '{ "_id": 1, "region": "eu", "": 3 }', {
    format: 'json',
    mode: 'upsert',
  });

  expect(imported.counts).toMatchObject({ updated: 0, rejected: 1 });
  expect(await sorted()).toEqual([base, repeating]);
});

test('a transaction that a shard ends sooner than the usual limit is begun again, and nothing slips outside it', async () => {
  const shardAdmin = cluster.storageClient.db('admin');
  const limit = (seconds) => shardAdmin.command({ setParameter: 1, transactionLifetimeLimitSeconds: seconds });
  const openOnShard = async () => (await shardAdmin.command({ serverStatus: 1 })).transactions.currentOpen;
  const { call, connectionId, save, insert, sorted } = await openTwins();
  const edited = eu.replace('n: 1', 'n: 2');
  const added = '{ _id: 2, region: "eu" }';
  onTestFinished(() => limit(60));
  await limit(2);
  await call('transactions.begin', { connectionId, access: {} });
  await save(eu, edited);
  await expect.poll(openOnShard, { timeout: 60_000 }).toBe(0);
  await limit(60);

  await insert(added);
  expect(await sorted()).toEqual([eu, us]);
  await call('transactions.commit', { connectionId });
  expect(await sorted()).toEqual([edited, us, added]);
});

test('the results and History say how documents are told apart', async () => {
  const { call, target, remove, history } = await openTwins();
  expect((await call('documents.find', { cursorId: 'c', target, query: queryOf() })).identity.shardKey).toEqual([
    'region',
  ]);
  await remove(eu);
  expect(history()[0].identity).toEqual({ shardKey: ['region'], uuid: expect.stringMatching(/^[0-9a-f]{32}$/) });
});

test('a bulk write of one of two documents with the same id counts it, and is undone', async () => {
  const { bulk, undo, sorted } = await openTwins();
  expect((await bulk({ filter: '{ region: "us" }' })).counts).toMatchObject({ matched: 1, deleted: 1 });
  expect(await sorted()).toEqual([eu]);
  const upsert = { filter: '{ _id: 1, region: "zz" }', update: '{ $set: { n: 5 } }', upsert: true };
  expect((await bulk(upsert)).counts).toMatchObject({ matched: 0, inserted: 1 });
  await undo();
  expect(await sorted()).toEqual([eu]);
});

test('documents with the same id that fall into different batches are each updated once', async () => {
  const many = ['eu', 'us'].flatMap((region) =>
    Array.from({ length: 600 }, (_, id) => `{ _id: ${id}, region: "${region}", n: 1 }`),
  );
  const { bulk, undo, collection, sorted } = await openTwins(cluster, many);
  expect((await bulk({ filter: '{ n: { $gt: 0 } }', update: '{ $inc: { n: 1 } }' })).counts.modified).toBe(1200);
  expect(await collection.countDocuments({ n: 2 })).toBe(1200);
  await undo();
  expect(await sorted()).toEqual(many.sort());
});

test.each([
  ['to another shard', '{ _id: 1, region: "us", n: 1 }'],
  ['within its shard', '{ _id: 1, region: "ch", n: 2 }'],
  ['by removing it', '{ _id: 1, n: 1 }'],
])('a shard key is changed %s, alone and in a transaction, and that is undone', async (_, moved) => {
  const { save, undo, texts, call, connectionId } = await openTwins(cluster, [eu]);
  for (const inTransaction of [false, true]) {
    if (inTransaction) await call('transactions.begin', { connectionId, access: {} });
    expect(textOf((await save(eu, moved)).stored)).toBe(moved);
    if (inTransaction) await call('transactions.commit', { connectionId });
    expect(await texts()).toEqual([moved]);
    expect((await undo()).undo).toEqual({ state: 'done', restored: 1, skipped: 0 });
    expect(await texts()).toEqual([eu]);
  }
});

test('a move onto another document’s id is refused, and so is a bulk update of the shard key, or an upsert without it', async () => {
  const { save, preview, sorted, history } = await openTwins();
  await expect(save(eu, eu.replace('eu', 'za'))).rejects.toMatchObject({ code: 11000 });
  const { sample } = await preview({ filter: '{ region: "eu" }', update: '{ $set: { region: "ch" } }' });
  expect(sample).toMatchObject([{ fails: true, problem: expect.stringContaining('region is part of the shard key') }]);
  await expect(preview({ filter: '{ n: 9 }', update: '{ $set: { n: 1 } }', upsert: true })).rejects.toMatchObject({
    message: expect.stringContaining('needs the whole shard key'),
  });
  expect({ stored: await sorted(), history: history() }).toEqual({ stored: [eu, us], history: [] });
});

test('the undo of an insert skips a document that has been given another shard key since', async () => {
  const { insert, save, undo, texts } = await openTwins(cluster, []);
  const { entry } = await insert(eu);
  await save(eu, us);
  expect((await undo(entry.id)).undo).toEqual({ state: 'done', restored: 0, skipped: 1 });
  expect(await texts()).toEqual([us]);
});

test('a row without a shard key is imported by a key that includes it', async () => {
  const { importFile, sorted } = await openTwins(cluster, [us, '{ _id: 1, n: 1 }']);
  const { counts } = await importFile('rows.ndjson', '{ "_id": 1, "n": 2 }', {
    mode: 'upsert',
    key: ['_id', 'region'],
  });
  expect(counts).toMatchObject({ updated: 1, rejected: 0 });
  expect(await sorted()).toEqual(['{ _id: 1, n: 2 }', us]);
});

test('a hashed, compound key is followed too', async () => {
  const name = randomUUID();
  const { save, undo, texts, store } = await openCollection(cluster, [], { name, shard: false });
  await cluster.client.db('admin').command({ shardCollection: `edits.${name}`, key: { 'a.b': 'hashed', _id: 1 } });
  const all = Array.from({ length: 6 }, (_, id) => `{ _id: ${id}, a: { b: "k${id}" } }`);
  await store(all);
  for (const text of all) {
    expect((await save(text, text.replace('"k', '"other'))).outcome).toBe('saved');
    await undo();
  }
  expect((await texts()).sort()).toEqual(all);
});

test.each(['upsert', 'merge'])(
  'an import by %s matches on the shard key, and rejects a row that names no one document',
  async (mode) => {
    const { importFile, sorted } = await openTwins();
    const rows = [
      '{ "_id": 1, "region": "us", "n": 2 }',
      '{ "_id": 2, "region": "eu", "n": 3 }',
      '{ "_id": 1, "region": "ch", "n": 4 }',
      '{ "_id": 1, "n": 5 }',
    ];
    const { counts } = await importFile('rows.ndjson', rows.join('\n'), { mode });
    expect(counts).toMatchObject({ inserted: 1, updated: 1, rejected: 2 });
    expect(await sorted()).toEqual([eu, us.replace('n: 1', 'n: 2'), '{ _id: 2, region: "eu", n: 3 }']);
  },
);

async function behindRefusals(refuses) {
  const refuse = (command) =>
    refuses(command) ? { code: 13, codeName: 'Unauthorized', errmsg: 'not authorized' } : undefined;
  const relay = await startImitation(cluster, { refuse });
  onTestFinished(relay.stop);
  return relay;
}

test('an account that may not read the config database learns the shard key from the catalog', async () => {
  const { remove, sorted } = await openTwins(await behindRefusals(({ $db }) => $db === 'config'));
  await remove(us);
  expect(await sorted()).toEqual([eu]);
});

test('where the shard key cannot be learnt, documents with the same id are refused and others are written', async () => {
  const relay = await behindRefusals(({ $db, pipeline }) => $db === 'config' || pipeline?.[0]?.$listClusterCatalog);
  const single = '{ _id: 2, region: "us", n: 1 }';
  const { save, remove, bulk, undo, sorted } = await openTwins(relay, [eu, us, single]);
  const ambiguous = { name: 'AmbiguousDocument' };
  await expect(save(us, us.replace('n: 1', 'n: 2'))).rejects.toMatchObject(ambiguous);
  await expect(remove(us)).rejects.toMatchObject(ambiguous);
  await expect(bulk({ filter: '{ region: "eu" }' })).rejects.toMatchObject(ambiguous);
  expect((await save(single, single.replace('n: 1', 'n: 2'))).outcome).toBe('saved');
  await undo();
  expect(await sorted()).toEqual([eu, us, single]);
});

test('a move whose commit is not answered is looked up under its new shard key', async () => {
  const { save, call, history, undo, texts } = await openTwins(cluster, [eu]);
  const lost = { writeConcernError: { code: 91, codeName: 'ShutdownInProgress', errmsg: 'going down' } };
  await failCommands(cluster.client, ['commitTransaction'], lost, 100);
  await expect(save(eu, us)).rejects.toMatchObject({ name: 'OutcomeUnknown' });
  await failCommands(cluster.client, ['commitTransaction'], lost, 0);
  expect(await call('writeHistory.recover', { id: history()[0].id })).toMatchObject({
    state: 'done',
    counts: { modified: 1 },
  });
  await undo();
  expect(await texts()).toEqual([eu]);
});
