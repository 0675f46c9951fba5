import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { unpackChanges } from '../../shared/editing/change';
import { bytesOf } from '../../shared/testing/documents';
import { bulkOf, openCollection, textOf } from '../testing/collection';
import { namedDeployment, startDeployment } from '../testing/deployment';
import { failCommands, pauseAt } from '../testing/server';

const numbered = (count: number) =>
  Array.from({ length: count }, (_, n) => `{ _id: ${n}, n: ${n}, w: 1.0, m: { "2": 1, "1": 2 } }`);
const counts = (some) => ({ matched: 0, modified: 0, inserted: 0, deleted: 0, ...some });

// A bulk write works in one way with transactions, and in another without.
describe.each(namedDeployment ? [namedDeployment] : ['a replica set', 'a standalone server'])('on %s', (name) => {
  let server;
  beforeAll(async () => void (server = await startDeployment({ replicaSet: name !== 'a standalone server' })));
  afterAll(() => server.stop());

  test('an update with array filters reports its counts, and undo skips and lists what changed since', async () => {
    const before = [
      '{ _id: 1, a: [1, 5] }',
      '{ _id: 2, a: [1] }',
      '{ _id: 3, a: [7.0] }',
      '{ _id: 4, a: [9] }',
      '{ _id: 5 }',
    ];
    const { bulk, collection, texts, undo, call } = await openCollection(server, before);
    const entry = await bulk({
      filter: '{ a: { $exists: true } }',
      update: '{ $inc: { "a.$[big]": 1 } }',
      arrayFilters: '{ big: { $gt: 2 } }',
    });
    expect(entry.counts).toEqual(counts({ matched: 4, modified: 3 }));
    await collection.updateOne({ _id: 3 }, { $set: { theirs: true } });
    await collection.deleteOne({ _id: 4 });
    expect((await undo()).undo).toEqual({ state: 'done', restored: 1, skipped: 2 });
    expect(await texts()).toEqual([before[0], before[1], '{ _id: 3, a: [8.0], theirs: true }', before[4]]);
    const { bytes, reasons } = await call('writeHistory.changes', { id: entry.id, list: 'skipped', offset: 0 });
    expect(unpackChanges(bytes).map(({ after }) => textOf(after))).toEqual([before[3], before[2]]);
    expect(reasons).toEqual(['The document has been deleted since.', 'The document has changed since.']);
  });

  test('an upsert and a delete are counted and undone', async () => {
    const { bulk, texts, undo, history } = await openCollection(server, numbered(1200), { shard: false });
    expect((await bulk({ filter: '{ k: "new" }', update: '{ $set: { a: 1 } }', upsert: true })).counts).toEqual(
      counts({ inserted: 1 }),
    );
    expect((await bulk({ filter: '{ n: { $gte: 100 } }' })).counts).toEqual(counts({ matched: 1100, deleted: 1100 }));
    expect(await texts()).toHaveLength(101);
    for (const { id } of history()) await undo(id);
    expect((await texts()).sort()).toEqual(numbered(1200).sort());
  });

  test('a document that the update moves along its index, or that a collation equates with another, is met once', async () => {
    const { bulk, collection } = await openCollection(server, [
      '{ _id: "a", n: 0 }',
      ...numbered(700),
      '{ _id: "A", n: 9999 }',
    ]);
    await collection.createIndex({ n: 1 });
    await bulk({
      filter: '{ n: { $gte: 0 } }',
      update: '{ $inc: { n: 600, times: 1 } }',
      collation: '{ locale: "en", strength: 1 }',
    });
    expect(await collection.countDocuments({ times: 1 })).toBe(702);
  });

  test('a failure part way leaves exact counts, and what was done can be finished or undone', async () => {
    const { bulk, collection, history, call } = await openCollection(server, numbered(1200));
    await collection.updateOne({ _id: 700 }, { $set: { n: 'text' } });
    await expect(bulk({ filter: '{ w: 1 }', update: '{ $inc: { n: 1, times: 1 } }' })).rejects.toMatchObject({
      message: expect.stringContaining('non-numeric'),
    });
    expect(history()).toMatchObject([
      { state: 'stopped', planned: 1200, counts: { modified: await collection.countDocuments({ times: 1 }) } },
    ]);
    await collection.updateOne({ _id: 700 }, { $set: { n: 700 } });
    expect((await call('bulk.resume', { id: history()[0].id })).counts).toEqual(
      counts({ matched: 1200, modified: 1200 }),
    );
    expect(await collection.countDocuments({ times: 1 })).toBe(1200);
  });

  test('a batch whose answer is lost is neither dropped nor made twice', async () => {
    const { bulk, collection, history, call, undo, texts } = await openCollection(server, numbered(1200));
    const lost = { writeConcernError: { code: 91, codeName: 'ShutdownInProgress', errmsg: 'going down' } };
    const replicaSet = !server.lacking.transactions;
    await failCommands(server.client, [replicaSet ? 'commitTransaction' : 'update'], lost);
    const ended = await bulk({ filter: '{ w: 1 }', update: '{ $inc: { times: 1 } }' }).catch((error) => error);
    // A commit can be sent again. A plain update cannot, so its outcome is looked up.
    expect(replicaSet ? ended.state : ended.name).toBe(replicaSet ? 'done' : 'OutcomeUnknown');
    if (!replicaSet) await call('bulk.resume', { id: history()[0].id });
    expect(await collection.countDocuments({ times: 1 })).toBe(1200);
    expect((await undo()).undo.restored).toBe(1200);
    expect(await texts()).toEqual(numbered(1200));
  });

  test('Stop ends it after the current batch', async () => {
    const { bulk, call, collection, history } = await openCollection(server, numbered(1200));
    const id = randomUUID();
    const data = { failCommands: ['update'], appName: 'Sextant', blockConnection: true, blockTimeMS: 500 };
    const pause = await pauseAt(server.client, 'failCommand', { data });
    const running = bulk({ filter: '{ w: 1 }', update: '{ $inc: { times: 1 } }' }, { id }).catch((error) => error);
    await pause.reached();
    await call('jobs.stop', { id });
    await pause.release();
    expect((await running).name).toBe('Cancelled');
    expect(history()).toMatchObject([{ state: 'stopped', counts: { modified: 500 } }]);
    expect(await collection.countDocuments({ times: 1 })).toBe(500);
  });

  test('an empty update, an empty filter without the name, and an outdated preview are refused', async () => {
    const { call, target, bulk, texts } = await openCollection(server, numbered(30));
    const run = (write, matched = 30) =>
      call('bulk.run', { id: randomUUID(), target, write, previewed: { matched, undoable: true } });
    for (const update of ['{}', '[]', '{ $set: {} }', '{ a: 1 }'])
      await expect(run(bytesOf(`{ q: { w: 1 }, u: ${update} }`))).rejects.toMatchObject({ name: 'InvalidUpdate' });
    await expect(run(bulkOf({}))).rejects.toMatchObject({ name: 'Unconfirmed' });
    await expect(run(bulkOf({ filter: '{ w: 1 }' }), 3)).rejects.toMatchObject({ name: 'PreviewOutdated' });
    expect(await texts()).toEqual(numbered(30));
    expect((await bulk({}, { typedName: target.collection })).counts.deleted).toBe(30);
  });
});
