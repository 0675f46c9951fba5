import { createSocket } from 'node:dgram';
import dns from 'node:dns';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { defaultPolicy } from '../../shared/policy/policy';
import { freePorts } from '../core/child-processes/ports';
import { openPage, queryOf, textsOf } from '../testing/page';
import { startServer } from '../testing/server';

const PASSWORD = 'k#9@/%41';
const reversing = {
  available: async () => true,
  seal: async (text) => Buffer.from(text).reverse().toString('hex'),
  unseal: async (hex) => Buffer.from(hex, 'hex').reverse().toString(),
};
let server;
const uriOf = (user, password = PASSWORD, rest = '') =>
  `mongodb://${user}:${encodeURIComponent(password)}@${server.address}/${rest}`;

beforeAll(async () => {
  server = await startServer({ auth: true });
  const admin = server.client.db('admin');
  for (const name of ['a.one', 'a.two', 'b.three'])
    await server.client.db(name[0]).collection(name.slice(2)).insertOne({ _id: 1 });
  await admin.command({
    createRole: 'findOne',
    privileges: [{ resource: { db: 'a', collection: 'one' }, actions: ['find'] }],
    roles: [],
  });
  await admin.command({ createUser: 'reader', pwd: PASSWORD, roles: [{ role: 'read', db: 'a' }] });
  await admin.command({ createUser: 'finder', pwd: PASSWORD, roles: ['findOne'] });
});
afterAll(() => server.stop());

/** Starts a resolver on loopback that knows one service record. */
async function useResolver(name, host, port) {
  const socket = createSocket('udp4', (query, sender) => {
    const questionEnd = query.indexOf(0, 12) + 5;
    const labels = (text) =>
      Buffer.concat([
        ...text.split('.').map((label) => Buffer.from([label.length, ...Buffer.from(label)])),
        Buffer.of(0),
      ]);
    const known = query.includes(labels(`_mongodb._tcp.${name}`));
    const data = Buffer.concat([Buffer.of(0, 0, 0, 0, port >> 8, port & 255), labels(host)]);
    const answer = known ? [Buffer.of(0xc0, 12, 0, 33, 0, 1, 0, 0, 0, 60, 0, data.length), data] : [];
    const header = Buffer.of(query[0], query[1], 0x81, known ? 0x80 : 0x83, 0, 1, 0, known ? 1 : 0, 0, 0, 0, 0);
    socket.send(Buffer.concat([header, query.subarray(12, questionEnd), ...answer]), sender.port, sender.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const before = dns.promises.getServers();
  dns.promises.setServers([`127.0.0.1:${socket.address().port}`]);
  onTestFinished(() => {
    dns.promises.setServers(before);
    socket.close();
  });
}

test('a password reaches the disk only sealed, and never reaches the page', async () => {
  const page = await openPage({ keychain: reversing });
  const id = await page.connect(uriOf('reader'));
  expect(page.statusOf(id)).toEqual({ state: 'connected' });
  expect(readFileSync(join(page.dir, 'connections.json'), 'utf8')).not.toMatch(/k#9|k%239/);
  const [listed] = page.backend.connections.list();
  expect(listed).toEqual({
    id,
    name: 'test',
    color: 'blue',
    uri: `mongodb://reader@${server.address}/`,
    stored: ['password'],
    asks: [],
    policy: defaultPolicy,
    reached: expect.any(Array),
    status: { state: 'connected' },
  });

  await page.call('connections.save', { id, name: 'renamed', color: 'red', uri: listed.uri, remember: true });
  expect(await page.call('connections.test', { id, uri: listed.uri })).toMatchObject({
    deployment: 'standalone server',
  });
});

test('renaming a connection while the keychain is locked keeps its password', async () => {
  const keychain = { ...reversing };
  const page = await openPage({ keychain });
  const id = await page.connect(uriOf('reader'));
  keychain.unseal = async () => {
    throw new Error('locked');
  };
  const { uri } = page.backend.connections.list()[0];
  await page.call('connections.save', { id, name: 'renamed', color: 'red', uri, remember: true });
  keychain.unseal = reversing.unseal;
  await page.call('connections.connect', { id });
  expect(page.statusOf(id)).toEqual({ state: 'connected' });
});

test('without a keychain the password is not stored, and is asked for', async () => {
  const page = await openPage();
  const id = await page.connect(uriOf('reader'), { password: PASSWORD });
  expect(page.backend.connections.list()[0]).toMatchObject({
    id,
    asks: ['password'],
    stored: [],
    status: { state: 'connected' },
  });
  expect(page.backend.profile.connections.value[0].sealed).toBeUndefined();
});

test.each([
  ['reader', ['one', 'two'], 'b', 'three'],
  ['finder', ['one'], 'a', 'two'],
])(
  'the limited account %s opens what it may, and is told the privilege it lacks',
  async (user, visible, database, collection) => {
    const { call, connect } = await openPage();
    const connectionId = await connect(uriOf(user), { password: PASSWORD });
    expect(await call('catalog.databases', { connectionId })).toEqual(['a']);
    expect((await call('catalog.collections', { connectionId, database: 'a' })).map(({ name }) => name)).toEqual(
      visible,
    );
    const target = { connectionId, database: 'a', collection: 'one' };
    expect(textsOf(await call('documents.find', { cursorId: 'c', target, query: queryOf() }))).toEqual(['{ _id: 1 }']);
    expect(await call('documents.count', { target, query: queryOf(), exact: false })).toMatchObject({ value: 1 });
    await expect(
      call('documents.find', { cursorId: 'c', target: { connectionId, database, collection }, query: queryOf() }),
    ).rejects.toMatchObject({
      message: `This account lacks the find privilege on ${database}.${collection}.`,
    });
  },
);

test.each([
  ['a wrong password', () => uriOf('reader', 'hunter2'), /Authentication failed.*authSource/],
  ['no login', () => server.uri, /requires a login/],
  [
    'a closed port',
    async () => `mongodb://u:hunter2@127.0.0.1:${await freePorts([0])}/`,
    /Cannot reach.*Nothing listens/,
  ],
  ['TLS that the server lacks', () => `${server.uri}?tls=true`, /Cannot reach.*TLS/],
  [
    'a replica set that is not there',
    () => `${server.uri}?replicaSet=rs9`,
    /is not in a replica set, but the connection asks for rs9/,
  ],
  ['an unknown option', () => uriOf('reader', 'hunter2', '?w=1&poolSize=5'), /no option named poolSize/],
])('names %s as the cause, and no secret', async (_, uri, cause) => {
  const { call } = await openPage();
  const error = await call('connections.test', { uri: await uri() }).catch((error) => error);
  expect(`${error.message} ${error.hint}`).toMatch(cause);
  expect(JSON.stringify(error)).not.toContain('hunter2');
});

test('an SRV name connects to the host that DNS gives, and an unknown one says so', async () => {
  // The driver insists that the host shares the name's domain, and 127.0.0.1 is within 0.0.1.
  await useResolver('db.0.0.1', '127.0.0.1', server.port);
  const { call } = await openPage();
  expect(await call('connections.test', { uri: 'mongodb+srv://root:root@db.0.0.1/?tls=false' })).toMatchObject({
    deployment: 'standalone server',
  });
  await expect(call('connections.test', { uri: 'mongodb+srv://db.example.test/' })).rejects.toMatchObject({
    hint: expect.stringContaining('no MongoDB service record'),
  });
});

test('a connection comes back by itself, whether it dropped or never opened', async () => {
  const page = await openPage({ keychain: reversing });
  const dropped = await page.connect(uriOf('reader'));
  await server.halt();
  const neverOpened = await page.connect(uriOf('reader'));
  const states = () => [dropped, neverOpened].map((id) => page.statusOf(id).state);
  await expect.poll(states).toEqual(['reconnecting', 'failed']);
  await server.resume();
  await expect.poll(states).toEqual(['connected', 'connected']);
  expect(await page.call('catalog.databases', { connectionId: dropped })).toEqual(['a']);
});
