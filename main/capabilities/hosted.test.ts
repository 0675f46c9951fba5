// These services are imitated by a relay in front of a real server.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { describeError } from '../core/errors/describe-error';
import { openCollection } from '../testing/collection';
import { atlasSharedTier, cosmosDb, documentDb, startImitation } from '../testing/imitation';
import { aggregationOf, queryOf, textsOf } from '../testing/page';
import { failCommands, startServer } from '../testing/server';

let server;
beforeAll(async () => void (server = await startServer({ replicaSet: true })));
afterAll(() => server.stop());

const stored = ['{ _id: 1, n: 1, w: 1.0 }', '{ _id: 2, n: 2 }'];

async function openBehind(service) {
  const relay = await startImitation(server, service);
  onTestFinished(relay.stop);
  return { relay, ...(await openCollection(relay, stored)) };
}

describe.each([
  ['a shared tier of Atlas', atlasSharedTier],
  ['Cosmos DB', cosmosDb],
  ['DocumentDB', documentDb],
])('on %s', (_, service) => {
  test('one can browse, edit, insert, write in bulk, import, export and undo', async () => {
    const page = await openBehind(service);
    const { call, connectionId, target, texts } = page;
    expect(await call('catalog.databases', { connectionId })).toContain('edits');
    expect(await call('catalog.collections', { connectionId, database: 'edits' })).toContainEqual({
      name: target.collection,
      kind: 'collection',
    });
    expect(await page.find()).toEqual(stored);
    expect((await call('documents.count', { target, query: queryOf(), exact: false })).value).toBe(2);

    await page.save(stored[0], stored[0].replace('n: 1', 'n: 7'));
    await page.insert('{ _id: 3, n: 3 }', '{ _id: 4, n: 4 }');
    expect((await page.preview({ filter: '{ n: 2 }', update: '{ $inc: { n: 10 } }' })).sample[0].after).toBeDefined();
    await page.bulk({ filter: '{ n: { $lt: 4 } }', update: '{ $inc: { n: 10 } }' });
    await page.bulk({ filter: '{ n: 12 }' });
    await page.remove('{ _id: 4, n: 4 }');
    expect(await texts()).toEqual(['{ _id: 1, n: 7, w: 1.0 }', '{ _id: 3, n: 13 }']);
    for (const { id } of page.history()) await page.undo(id);
    expect(await texts()).toEqual(stored);

    expect(await page.importFile('more.ndjson', '{ "_id": 5 }')).toMatchObject({
      state: 'done',
      counts: { inserted: 1 },
    });
    expect(await page.exportFile('all.json')).toMatchObject({ state: 'done' });
  });
});

describe('a shared tier of Atlas', () => {
  test('is given at most five minutes once it has refused more, and the refused read is made again', async () => {
    const { call, target, relay } = await openBehind(atlasSharedTier);
    const query = { ...queryOf(), deadlineMs: 600_000 };
    for (const cursorId of ['a', 'b'])
      expect(textsOf(await call('documents.find', { cursorId, target, query }))).toEqual(stored);
    expect(relay.sent.filter(({ find }) => find).map(({ maxTimeMS }) => maxTimeMS)).toEqual([
      600_000, 300_000, 300_000,
    ]);
  });

  test('has a write that was cut off looked up, although it ends no session', async () => {
    const { bulk, call, history } = await openBehind(atlasSharedTier);
    const lost = { writeConcernError: { code: 91, codeName: 'ShutdownInProgress', errmsg: 'going down' } };
    await failCommands(server.client, ['commitTransaction'], lost, 100);
    await expect(bulk({ filter: '{ n: 1 }' })).rejects.toMatchObject({ name: 'OutcomeUnknown' });
    await failCommands(server.client, ['commitTransaction'], lost, 0);
    expect((await call('writeHistory.recover', { id: history()[0].id })).counts.deleted).toBe(1);
  });

  test('that hides a collection’s options still warns of an eviction', async () => {
    const relay = await startImitation(server, atlasSharedTier);
    onTestFinished(relay.stop);
    const { call, target } = await openCollection(relay, stored, { options: { capped: true, size: 4096, max: 2 } });
    expect((await call('editing.previewInsert', { target, count: 1, bytes: 20 })).caveat).toContain(
      'evicts its oldest',
    );
  });

  test('that lists no collections at all still saves and undoes', async () => {
    const refusal = {
      code: 8000,
      codeName: 'AtlasError',
      errmsg: 'user is not allowed to do action [listCollections]',
    };
    const { save, undo, texts, call, connectionId } = await openBehind({
      refuse: (command) => command.listCollections && refusal,
    });
    expect((await save(stored[1], '{ _id: 2, n: 5 }')).outcome).toBe('saved');
    await undo();
    expect(await texts()).toEqual(stored);
    await expect(call('catalog.collections', { connectionId, database: 'edits' })).rejects.toMatchObject({
      hint: expect.stringContaining('Atlas does not allow this'),
    });
  });
});

test.each([
  ['Cosmos DB', cosmosDb],
  ['A MongoDB-compatible server', documentDb],
])('%s is recognised, and says that it has no transactions before one is begun', async (product, service) => {
  const { call, connectionId } = await openBehind(service);
  await expect(call('transactions.begin', { connectionId, access: {} })).rejects.toMatchObject({
    name: 'NoTransactions',
    message: expect.stringContaining('This server has no transactions'),
  });
  expect(await call('capabilities.capabilities', { connectionId })).toMatchObject({
    server: { product },
    lacking: { transactions: expect.any(String) },
  });
});

test('a server that passes for MongoDB is asked once for transactions and retryable writes, and then written to without', async () => {
  const refuse = (command) => (command.txnNumber === undefined ? undefined : documentDb.refuse(command));
  const { bulk, insert, importFile, texts, relay } = await openBehind({ refuse });
  await bulk({ filter: '{ n: 2 }', update: '{ $inc: { n: 1 } }' });
  await importFile('more.ndjson', '{ "_id": 3 }');
  relay.refused.length = 0;
  await insert('{ _id: 4 }', '{ _id: 5 }');
  await importFile('more.ndjson', '{ "_id": 6 }');
  expect(await texts()).toEqual([stored[0], '{ _id: 2, n: 3 }', ...[3, 4, 5, 6].map((id) => `{ _id: ${id} }`)]);
  expect(relay.refused).toEqual([]);
});

test('a write that the driver makes retryable by itself is refused with the option that avoids it', async () => {
  const { backend, connectionId } = await openBehind(documentDb);
  const { client } = backend.connections.driver(connectionId);
  const error = await client.db('edits').collection('plain').insertOne({}).catch(describeError);
  expect(error).toMatchObject({ hint: 'Add retryWrites=false to the connection string.' });
});

test('an operator is blamed on the server’s age only where its version shows that', async () => {
  const { call, target } = await openCollection(server, stored);
  const aggregation = aggregationOf('[{ $dateAdd: {} }]');
  await expect(call('pipeline.peek', { target, aggregation, most: 1 })).rejects.toMatchObject({
    message: expect.stringContaining('Unrecognized pipeline stage name'),
  });
});

test('a document that an error quotes is not taken for the server saying that it has no transactions', async () => {
  const { bulk, collection, texts, call, connectionId } = await openCollection(server, stored);
  await collection.createIndex({ note: 1 }, { unique: true, sparse: true });
  const update = '{ $set: { note: "transactions are not supported" } }';
  await expect(bulk({ filter: '{ n: { $gt: 0 } }', update })).rejects.toMatchObject({ code: 11000 });
  expect(await texts()).toEqual(stored);
  expect((await call('capabilities.capabilities', { connectionId })).lacking.transactions).toBeUndefined();
});
