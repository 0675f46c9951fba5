import { existsSync, mkdirSync, readFileSync, renameSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emptyDraft } from '../../shared/query/draft';
import { openPage } from '../testing/page';
import { adoptUri } from './saving';

const OPEN = { readOnly: false, production: false, journal: true };
const GUARDED = { readOnly: true, production: true, journal: true };
const URI = 'mongodb://db.invalid/';

/** Opens a page with one protected connection. Nothing here connects. */
async function openGuarded(files = {}) {
  const page = await openPage({ files });
  const save = (edit) =>
    page.call('connections.save', { name: 'Shop', color: 'red', uri: URI, remember: true, ...edit });
  const { id } = await save({ protection: GUARDED });
  const listed = (wanted) => page.backend.connections.list().find((connection) => connection.id === wanted);
  return { ...page, id, save, listed };
}

/** Runs `work` while a folder stands where the file belongs, which refuses even root. */
async function whileUnwritable(path: string, work) {
  const existed = existsSync(path);
  if (existed) renameSync(path, `${path}.aside`);
  mkdirSync(path);
  await expect(work()).rejects.toMatchObject({ name: 'StorageError' });
  rmdirSync(path);
  if (existed) renameSync(`${path}.aside`, path);
}

test('a string from the command line starts with the protection of its twin, under a name of its own', async () => {
  const { backend, id, listed } = await openGuarded();
  const adopt = async (uri) => listed((await adoptUri(backend.connections, uri)).connectionId);
  expect((await adopt(URI)).id).toBe(id);
  expect(await adopt('mongodb://db.invalid/?w=1')).toMatchObject({
    name: 'db.invalid',
    policy: GUARDED,
    notice: expect.stringContaining('Shop (read-only, production)'),
  });
  expect(await adopt('mongodb://db.invalid/shop')).toMatchObject({ name: 'db.invalid/shop', policy: GUARDED });
  expect(await adopt('mongodb://db.invalid/?w=2')).toMatchObject({ name: 'db.invalid (2)', policy: GUARDED });
  expect(await adopt('mongodb://other.invalid/')).toMatchObject({ policy: OPEN, notice: undefined });
});

test('a twin can be made writable on purpose, and the command line still opens the protected one', async () => {
  const { backend, call, id, save, listed } = await openGuarded();
  const twin = await save({ protection: OPEN });
  expect(listed(twin.id).policy).toMatchObject(OPEN);
  await call('policy.protect', { connectionId: twin.id, protection: GUARDED });
  await call('policy.protect', { connectionId: id, protection: OPEN });
  expect((await adoptUri(backend.connections, URI)).connectionId).toBe(twin.id);
});

test('an import takes the protection of what was saved before it, and its own entries may differ', async () => {
  const page = await openGuarded({ chooseToOpen: async () => join(page.dir, 'import.json') });
  const connections = [
    { name: 'twin', uri: 'mongodb://DB.invalid:27017/shop' },
    { name: 'reader', uri: 'mongodb://other.invalid/', readOnly: true },
    { name: 'writer', uri: 'mongodb://other.invalid/' },
  ];
  writeFileSync(
    join(page.dir, 'import.json'),
    JSON.stringify({ type: 'Sextant connections', version: 1, connections }),
  );
  expect(await page.call('connections.import')).toMatchObject({ added: 3, inherited: 1 });
  const readOnly = page.backend.connections.list().filter(({ policy }) => policy.readOnly);
  expect(readOnly.map(({ name }) => name)).toEqual(['Shop', 'twin', 'reader']);
});

test.each([
  ['a Protection change', 'policies', ({ call, id }) => call('policy.protect', { connectionId: id, protection: OPEN })],
  [
    'a read setting',
    'policies',
    ({ call, id }) => call('policy.setAccess', { connectionId: id, scope: {}, access: { causal: true } }),
  ],
  ['a new protected connection', 'policies', ({ save }) => save({ protection: GUARDED })],
  ['a new protected connection', 'connections', ({ save }) => save({ protection: GUARDED })],
  ['an edit', 'policies', ({ save, id }) => save({ id, name: 'Other', protection: OPEN })],
  ['an edit', 'connections', ({ save, id }) => save({ id, uri: 'mongodb://dev.invalid/', protection: OPEN })],
  ['a removal', 'connections', ({ call, id }) => call('connections.remove', { id })],
  [
    'a saved query',
    'queries',
    ({ call, id }) =>
      call('savedQueries.save', {
        target: { connectionId: id, database: 'a', collection: 'b' },
        draft: emptyDraft,
        name: 'q',
      }),
  ],
])('%s that %s.json refuses changes nothing, in force or on disk', async (_, file, change) => {
  const page = await openGuarded();
  const state = () => ({
    shown: page.backend.connections.list(),
    queries: page.backend.profile.queries.value,
    stored: ['connections', 'policies'].map((name) => readFileSync(join(page.dir, `${name}.json`), 'utf8')),
  });
  const before = state();
  await whileUnwritable(join(page.dir, `${file}.json`), () => change(page));
  expect(state()).toEqual(before);
  await change(page);
  expect(state()).not.toEqual(before);
});

test('changes made at the same moment are all kept', async () => {
  const { call, id, listed } = await openGuarded();
  const setAccess = (database) => call('policy.setAccess', { connectionId: id, scope: { database }, access: {} });
  await Promise.all([setAccess('a'), call('policy.protect', { connectionId: id, protection: OPEN }), setAccess('b')]);
  expect(listed(id).policy).toMatchObject({ ...OPEN, scopes: [{ database: 'a' }, { database: 'b' }] });
});
