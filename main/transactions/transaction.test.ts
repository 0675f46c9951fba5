import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { openCollection, sequenceOf, storedCollection } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { aggregationOf, queryOf } from '../testing/page';
import { failCommands, pauseAt, startServer } from '../testing/server';

let server;
beforeAll(async () => void (server = await startDeployment({ replicaSet: true })));
afterAll(() => server.stop());
beforeEach((context) => server.needs(context, 'transactions'));

const base = '{ _id: 1, n: 1 }';
const mine = '{ _id: 1, n: 2 }';

/** Opens a transaction that has edited one document. */
async function begin({ journal = true } = {}) {
  const opened = await openCollection(server, [base, '{ _id: 2, n: 1 }']);
  const { call, connectionId, subscribe } = opened;
  let info;
  await opened.protect({ journal });
  subscribe('transactions.watch', undefined, (all) => (info = all[0]));
  await call('transactions.begin', { connectionId, access: { readConcern: 'snapshot' } });
  await opened.save(base, mine);
  const act = (name: string) => () => call(`transactions.${name}`, { connectionId });
  return { ...opened, info: () => info, commit: act('commit'), abort: act('abort'), retry: act('retry') };
}

test('its writes across collections are seen by its own reads only, until the commit', async () => {
  const { call, target, find, texts, bulk, commit, info, history, undo } = await begin();
  const other = { ...target, collection: `${target.collection}-other` };
  if (server.lacking.newCollectionsInTransactions) {
    await expect(call('editing.insert', { target: other, documents: sequenceOf(base) })).rejects.toMatchObject({
      name: 'NotTransactional',
    });
    await server.client.db('edits').createCollection(other.collection);
  }
  await call('editing.insert', { target: other, documents: sequenceOf('{ _id: "new" }') });
  await bulk({ filter: '{ n: { $gt: 0 } }', update: '{ $inc: { n: 10 } }' });
  expect(await find()).toEqual(['{ _id: 1, n: 12 }', '{ _id: 2, n: 11 }']);
  expect(await call('documents.count', { target: other, query: queryOf(), exact: true })).toEqual({
    value: 1,
    exact: true,
  });
  expect(await call('pipeline.peek', { target: other, aggregation: aggregationOf('[]'), most: 5 })).toEqual(
    sequenceOf('{ _id: "new" }'),
  );
  expect(await texts()).toEqual([base, '{ _id: 2, n: 1 }']);
  expect(history().map(({ state }) => state)).toEqual(['pending', 'pending', 'pending']);
  expect(info().expiresAt - Date.now()).toBeLessThanOrEqual(60_000);
  await expect(undo()).rejects.toMatchObject({ name: 'TransactionOpen' });

  await commit();
  expect(info()).toBeUndefined();
  expect(await texts()).toEqual(['{ _id: 1, n: 12 }', '{ _id: 2, n: 11 }']);
  expect(await storedCollection(server.client, 'edits', other.collection).texts()).toHaveLength(1);
  for (const { id } of history()) await undo(id);
  expect(await texts()).toEqual([base, '{ _id: 2, n: 1 }']);
});

test.each(['abort', 'disconnect'])(
  '%s leaves nothing in the data or the history, and frees the documents',
  async (way) => {
    const { abort, call, connectionId, collection, texts, history, info } = await begin();
    await (way === 'abort' ? abort() : call('connections.disconnect', { id: connectionId }));
    await collection.updateOne({ _id: 1 }, { $set: { free: true } }, { maxTimeMS: 5000 });
    expect((await texts())[0]).toEqual('{ _id: 1, n: 1, free: true }');
    expect(history()).toEqual([]);
    expect(info()).toEqual(undefined);
  },
);

test.each([true, false])(
  'a mistyped filter or a refused write loses none of its writes (journal: %s)',
  async (journal) => {
    const { find, insert, bulk, commit, texts, info, history } = await begin({ journal });
    await expect(find({ filter: '{ n: { $nope: 1 } }' })).rejects.toMatchObject({ codeName: 'BadValue' });
    expect((await insert('{ _id: 3 }', '{ _id: 3.0 }')).failures).toMatchObject([{ index: 1 }]);
    await expect(bulk({ filter: '{ n: { $gt: 0 } }', update: '{ $push: { n: 1 } }' })).rejects.toBeDefined();
    expect(info()).toMatchObject({ phase: 'open', restarts: 3 });
    await commit();
    expect(await texts()).toEqual([mine, '{ _id: 2, n: 1 }']);
    expect(history()).toHaveLength(journal ? 1 : 0);
  },
);

test('a write conflict begins it again, and keeps the other’s change', async () => {
  const { collection, save, commit, texts, info } = await begin();
  await collection.updateOne({ _id: 2 }, { $set: { theirs: true } });
  expect((await save('{ _id: 2, n: 1 }', '{ _id: 2, n: 5 }')).outcome).toBe('saved');
  expect(info().cause.codeName).toBe('WriteConflict');
  await commit();
  expect(await texts()).toEqual([mine, '{ _id: 2, n: 5, theirs: true }']);
});

test('a transient error at the commit makes its writes again, once', async () => {
  const { bulk, commit, texts } = await begin();
  await bulk({ filter: '{ _id: 2 }', update: '{ $inc: { n: 1 } }' });
  await failCommands(server.client, ['commitTransaction'], {
    errorCode: 251,
    errorLabels: ['TransientTransactionError'],
  });
  await commit();
  expect(await texts()).toEqual([mine, '{ _id: 2, n: 2 }']);
});

test('an unknown commit result is said, takes no more writes, and is settled by asking again', async () => {
  const { commit, texts, info, insert, history } = await begin();
  const how = {
    writeConcernError: { code: 64, codeName: 'WriteConcernTimeout', errmsg: 'waiting for replication timed out' },
  };
  await failCommands(server.client, ['commitTransaction'], how, 100);
  await expect(commit()).rejects.toMatchObject({ name: 'OutcomeUnknown' });
  expect(info().phase).toBe('unknown');
  await expect(insert('{ _id: 3 }')).rejects.toMatchObject({ name: 'TransactionEnded' });
  await failCommands(server.client, ['commitTransaction'], how, 0);
  await commit();
  expect(await texts()).toEqual([mine, '{ _id: 2, n: 1 }']);
  expect(history()[0].state).toEqual('done');
});

test('when it expires no write slips outside it, and it is begun again only if its documents are unchanged', async (context) => {
  server.needs(context, 'transactionLifetime');
  const limit = (seconds) =>
    server.client.db('admin').command({ setParameter: 1, transactionLifetimeLimitSeconds: seconds });
  await limit(2);
  onTestFinished(() => limit(60));
  const { info, insert, retry, find, collection, commit, texts } = await begin();
  await expect.poll(() => info().phase).toBe('lost');
  await expect(insert('{ _id: 3 }')).rejects.toMatchObject({ name: 'TransactionLost' });
  await retry();
  expect((await find())[0]).toBe(mine);

  await expect.poll(() => info().phase).toBe('lost');
  await collection.updateOne({ _id: 1 }, { $set: { n: 7 } });
  await expect(retry()).rejects.toMatchObject({
    message: expect.stringContaining('Someone else has written to 1 in edits.'),
  });
  await expect(commit()).rejects.toMatchObject({ name: 'TransactionLost' });
  expect(await texts()).toEqual(['{ _id: 1, n: 7 }', '{ _id: 2, n: 1 }']);
});

test('what no transaction can hold is refused while one is open', async () => {
  const { call, target } = await begin();
  const write = call('pipeline.write', {
    target,
    aggregation: aggregationOf('[{ $out: "copy" }]'),
    confirmed: 'edits.copy',
  });
  await expect(write).rejects.toMatchObject({ name: 'TransactionOpen' });
});

test('a standalone server says why it has none', async () => {
  const standalone = await startServer();
  onTestFinished(() => standalone.stop());
  const { call, connectionId } = await openCollection(standalone);
  await expect(call('transactions.begin', { connectionId, access: {} })).rejects.toMatchObject({
    name: 'NoTransactions',
    hint: expect.stringContaining('--replSet'),
  });
});

test('a bulk write that is stopped part way leaves none of itself to be committed', async () => {
  const { store, bulk, protect, commit, collection, call, connectionId, save } = await begin();
  await call('transactions.abort', { connectionId });
  await store(Array.from({ length: 900 }, (_, n) => `{ _id: ${n + 10}, many: true }`));
  await call('transactions.begin', { connectionId, access: {} });
  await save(base, mine);
  const data = { failCommands: ['update'], appName: 'Sextant', blockConnection: true, blockTimeMS: 500 };
  const pause = await pauseAt(server.client, 'failCommand', { data });
  const running = bulk({ filter: '{ many: true }', update: '{ $set: { done: true } }' }).catch((error) => error);
  await pause.reached();
  await protect({ readOnly: true });
  await pause.release();
  expect((await running).name).toBe('ReadOnly');
  await protect({});
  await call('transactions.retry', { connectionId });
  await commit();
  expect(await collection.countDocuments({ done: true })).toEqual(0);
  expect(await collection.countDocuments({ n: 2 })).toEqual(1);
});
