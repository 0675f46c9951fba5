import {
  cpSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { contracts } from '../../shared/contract';
import { limits } from '../../shared/limits';
import { bytesOf } from '../../shared/testing/documents';
import { bulkOf, openCollection } from '../testing/collection';
import { aggregationOf, openPage } from '../testing/page';
import { startServer } from '../testing/server';

let server;
beforeAll(async () => void (server = await startServer({ replicaSet: true })));
afterAll(() => server.stop());

const base = '{ _id: 1, t: "a" }';
const mine = '{ _id: 1, t: "b" }';

/** Returns a valid request for every call that writes, on a collection with one stopped bulk update in its history. */
async function everyWrite() {
  const opened = await openCollection(
    server,
    Array.from({ length: 501 }, (_, n) => `{ _id: ${n + 1}, t: "a", n: ${n < 500 ? 0 : '""'} }`),
  );
  const { target, connectionId, history } = opened;
  await opened.bulk({ filter: '{ t: "a" }', update: '{ $inc: { n: 1 } }' }).catch(() => undefined);
  const into = (stage: string) => ({
    target,
    aggregation: aggregationOf(`[{ ${stage}: "copy" }]`),
    confirmed: 'edits.copy',
  });
  const database = { connectionId, database: target.database };
  const file = { bucket: { ...database, bucket: 'fs' }, id: bytesOf('{ _id: 1 }') };
  const validation = { validator: bytesOf('{}'), level: 'strict', action: 'error' };
  const writes = [
    ['editing.save', { target, base: bytesOf(base), mine: bytesOf(mine) }],
    ['editing.insert', { target, documents: bytesOf('{ _id: "new" }') }],
    ['editing.remove', { target, documents: bytesOf('{ _id: 2, t: "a", n: 1 }') }],
    [
      'bulk.run',
      {
        target,
        id: crypto.randomUUID(),
        write: bulkOf({ filter: '{ _id: 3 }' }),
        previewed: { matched: 1, undoable: true },
      },
    ],
    ['bulk.resume', { id: history()[0].id }],
    ['writeHistory.undo', { id: history()[0].id }],
    ['pipeline.write', into('$out')],
    ['pipeline.write', into('$merge')],
    ['pipeline.createView', { target, aggregation: aggregationOf('[]'), name: 'aView' }],
    ['indexes.create', { target, spec: bytesOf('{ key: { t: 1 }, name: "t" }') }],
    ['indexes.hide', { target, name: 't', hidden: true }],
    ['indexes.drop', { target, name: 't' }],
    ['collectionAdmin.create', { target, options: bytesOf('{}') }],
    ['collectionAdmin.rename', { target, name: 'other' }],
    ['collectionAdmin.drop', { target, typedName: target.collection }],
    ['collectionAdmin.renameDatabase', { target: database, name: 'other' }],
    ['collectionAdmin.dropDatabase', { target: database, typedName: 'edits' }],
    ['validation.save', { target, before: validation, after: validation }],
    ['profiler.setLevel', { target: database, members: [server.address], level: 1, slowMs: 1 }],
    ['serverActivity.kill', { connectionId, member: server.address, opid: 1 }],
    ['import.start', { target, path: 'a.json', options: {}, how: { mode: 'insert', key: ['_id'] } }],
    ['dump.restore', { target: database, dir: 'dump' }],
    ['dump.copy', { target, source: target, subject: { aggregation: aggregationOf('[]') }, mode: 'insert' }],
    ['gridfs.upload', { bucket: file.bucket, paths: ['a'] }],
    ['gridfs.rename', { ...file, name: 'b' }],
    ['gridfs.remove', file],
    ['migrations.run', { target: database, dir: 'm', group: 'g', direction: 'up', previewed: '' }],
    ['migrations.mark', { target: database, dir: 'm', group: 'g', version: '1', as: 'applied' }],
    ['migrations.resolveDisagreement', { target: database, dir: 'm', group: 'g', decision: 'adopt', previewed: '' }],
    ['transactions.commit', { connectionId }],
  ];
  return { ...opened, writes };
}

test.each([
  ['read-only', { readOnly: true }, true, 'ReadOnly'],
  ['production', { production: true }, undefined, 'Unconfirmed'],
])(
  'a %s connection refuses every call that writes, before it reaches the server',
  async (_, protection, consent, name) => {
    const { call, protect, writes, connectionId, backend } = await everyWrite();
    const takingConsent = Object.entries(contracts).flatMap(([feature, contract]) =>
      Object.entries(contract).flatMap(([method, { input }]) => (input.shape?.consent ? [`${feature}.${method}`] : [])),
    );
    expect(new Set(writes.map(([method]) => method))).toEqual(new Set(takingConsent));
    await protect(protection);
    const sent = [];
    backend.connections.driver(connectionId).client.on('commandStarted', ({ commandName }) => sent.push(commandName));
    for (const [method, input] of writes) {
      if (method === 'transactions.commit') await call('transactions.begin', { connectionId, access: {} });
      await expect(call(method, { ...input, consent }), method).rejects.toMatchObject({ name });
    }
    // Beginning the transaction asks how long one may last.
    expect(sent).toEqual(['getParameter']);
  },
);

test('a confirmed write to production is made', async () => {
  const { protect, save, texts } = await openCollection(server, [base]);
  await protect({ production: true });
  await save(base, mine, { consent: true });
  expect(await texts()).toEqual([mine]);
});

async function restart({ backend, dir, connectionId }, meanwhile = () => undefined) {
  await backend.close();
  meanwhile();
  const page = await openPage({ dir });
  await page.call('connections.connect', { id: connectionId });
  return { ...page, connectionId };
}

test('when the stored policies are damaged, saved connections are read-only from then on', async () => {
  const first = await openCollection(server, [base]);
  const damage = () => writeFileSync(join(first.dir, 'policies.json'), '{"version":1,"da');
  const { call } = await restart(await restart(first, damage));
  await expect(call('editing.remove', { target: first.target, documents: bytesOf(base) })).rejects.toMatchObject({
    name: 'ReadOnly',
  });
});

describe('the journal', () => {
  const filesIn = (dir: string) => readdirSync(join(dir, 'undo'));

  test('of format version 1 still undoes its write', async () => {
    const dir = join(import.meta.dirname, '..', 'core', 'storage', 'fixtures', 'v1');
    const [entry] = JSON.parse(readFileSync(join(dir, 'history.json'), 'utf8')).data;
    const first = await openCollection(server, [mine]);
    const moved = { ...entry, target: first.target, hosts: server.address, at: Date.now() };
    await first.backend.profile.history.set([moved]);
    const { call } = await restart(first, () =>
      cpSync(join(dir, 'undo'), join(first.dir, 'undo'), { recursive: true }),
    );
    await call('writeHistory.undo', { id: entry.id });
    expect(await first.texts()).toEqual([base]);
  });

  test('does not undo or settle a write on other hosts than it went to', async () => {
    const { remove, call, connectionId: id, undo, texts, history } = await openCollection(server, [base]);
    const uri = `mongodb://${server.address.replace('127.0.0.1', 'localhost')}/?directConnection=true`;
    await call('connections.save', { id, name: 'moved', color: 'red', uri, remember: false });
    // Until it connects again, its writes go to the old hosts.
    await remove(base);
    await call('connections.connect', { id });
    await expect(undo()).rejects.toMatchObject({ name: 'OtherServer' });
    await expect(call('writeHistory.recover', { id: history()[0].id })).rejects.toMatchObject({ name: 'OtherServer' });
    expect(await texts()).toEqual([]);
  });

  // Making a symbolic link needs a privilege on Windows.
  test.skipIf(process.platform === 'win32')('does not take a file that it cannot open for an empty one', async () => {
    const first = await openCollection(server, [base]);
    const { entry } = await first.save(base, mine);
    const file = join(first.dir, 'undo', `${entry.id}.changes`);
    const { call } = await restart(first);
    renameSync(file, `${file}.aside`);
    symlinkSync(file, file);
    await expect(call('writeHistory.undo', { id: entry.id })).rejects.toMatchObject({ name: 'StorageError' });
    renameSync(`${file}.aside`, file);
    await call('writeHistory.undo', { id: entry.id });
    expect(await first.texts()).toEqual([base]);
  });

  test('undoes a write after a restart, though a crash has cut a later frame short', async () => {
    const first = await openCollection(server, [base]);
    const { entry } = await first.save(base, mine);
    const file = join(first.dir, 'undo', `${entry.id}.changes`);
    const { size, mode } = statSync(file);
    if (process.platform !== 'win32') expect(mode & 0o777).toBe(0o600);
    writeFileSync(file, readFileSync(file), { flag: 'a' });
    truncateSync(file, size * 2 - 5);
    await (await restart(first)).call('writeHistory.undo', { id: entry.id });
    expect(await first.texts()).toEqual([base]);
  });

  test('is cleared, and when it is off says so beforehand and keeps nothing', async () => {
    const { save, call, connectionId, dir, protect, preview, bulk, history } = await openCollection(server, [base]);
    await save(base, mine);
    await call('writeHistory.clear', { connectionId });
    expect(history()).toEqual([]);
    expect(filesIn(dir)).toEqual([]);
    await save(mine, base);
    await protect({ journal: false });
    expect((await preview({ filter: '{ _id: 1 }' })).irreversible).toBe('The undo journal is off for this connection.');
    expect((await save(base, mine)).entry.undoable).toBe(false);
    expect(await bulk({ filter: '{ _id: 1 }' })).toMatchObject({ undoable: false, counts: { deleted: 1 } });
    expect(history()).toEqual([]);
    expect(filesIn(dir)).toEqual([]);
  });

  test.each([
    ['age', { at: Date.now() - (limits.journalDays + 1) * 86_400_000 }],
    ['size', { bytes: limits.journalBytes }],
  ])('drops the oldest write and its files past its bound in %s', async (_, changes) => {
    const first = await openCollection(server, [base]);
    await first.save(base, mine);
    const { entry } = await first.save(mine, base);
    const [newest, oldest] = first.history();
    await first.backend.profile.history.set([{ ...oldest, ...changes }, newest]);
    const { backend } = await restart(first);
    expect(backend.profile.history.value.map(({ id }) => id)).toEqual([entry.id]);
    expect(filesIn(first.dir)).toEqual([`${entry.id}.changes`]);
  });
});
