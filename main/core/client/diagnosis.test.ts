// These tests cover the failures that only a client can explain, against a replica set of one member.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { parseUri } from '../../../shared/connections/uri';
import { protectionWarning } from '../../connections/protection-warning';
import { adoptUri } from '../../connections/saving';
import { openPage, queryOf } from '../../testing/page';
import { startProxy } from '../../testing/proxy';
import { startServer } from '../../testing/server';
import { freePorts } from '../child-processes/ports';

const QUICK = 'serverSelectionTimeoutMS=300&heartbeatFrequencyMS=500';
const READ_ONLY = { readOnly: true, production: false, journal: true };
let server;

beforeAll(async () => void (server = await startServer({ replicaSet: true })));
afterAll(() => server.stop());

/** Starts a proxy that the set advertises as its member. `alter` may change each reply in place. */
async function startDisguise(alter = (_reply: Buffer) => undefined) {
  let address = '';
  const rewrite = (chunk: Buffer) => {
    const reply = Buffer.from(chunk.toString('latin1').replaceAll(server.address, address), 'latin1');
    alter(reply);
    return reply;
  };
  const proxy = await startProxy(server.port, { rewrite });
  onTestFinished(proxy.stop);
  address = proxy.address;
  expect(address).toHaveLength(server.address.length);
  return proxy;
}

function overwrite(reply: Buffer, field: string, bytes: Buffer, skip = 0) {
  const at = reply.indexOf(`${field}\0`);
  if (at >= 0) bytes.copy(reply, at + field.length + 1 + skip);
}

async function failureOf(uri: string) {
  const error = await (await openPage()).call('connections.test', { uri }).then(
    () => expect.unreachable(),
    (cause) => cause,
  );
  return { ...error, text: `${error.message} ${error.hint}` };
}

test('tags that no member has are named, when connecting and in a query', async () => {
  const tagged = await failureOf(`${server.uri}?${QUICK}&readPreference=secondary&readPreferenceTags=dc:moon`);
  expect(tagged).toMatchObject({
    message: 'No member has the tags dc:moon.',
    members: [{ problem: 'is the primary' }],
  });

  const { connect, call } = await openPage();
  const connectionId = await connect(`${server.uri}?${QUICK}`);
  const readPreference = { mode: 'secondary', tags: [{ dc: 'mars' }] };
  await call('policy.setAccess', { connectionId, scope: { database: 'a' }, access: { readPreference } });
  const target = { connectionId, database: 'a', collection: 'b' };
  await expect(call('documents.find', { cursorId: 'c', target, query: queryOf() })).rejects.toMatchObject({
    message: 'No member has the tags dc:mars.',
  });
});

test('a server too old for the driver is named by its version, and not tried again', async () => {
  const proxy = await startDisguise((reply) => overwrite(reply, 'maxWireVersion', Buffer.of(7)));
  const { connect, call, statusOf } = await openPage();
  const id = await connect(`mongodb://${proxy.address}/`);
  const { error } = statusOf(id);
  expect(error.message).toBe(`${proxy.address} answers as MongoDB 4.0, and Sextant’s driver needs 4.4 or later.`);
  expect(JSON.stringify(error)).not.toMatch(/Cosmos|DocumentDB|transient/);
  expect(await call('connections.check', { id })).toMatchObject([{ steps: { Handshake: { state: 'failed' } } }]);
});

test.each([
  [
    'that was made anew',
    (reply) => {
      overwrite(reply, 'electionId', Buffer.alloc(8), 4);
      overwrite(reply, 'processId', Buffer.alloc(12, 1));
    },
    /replica set one has been made anew/,
  ],
  ['of another name', (reply) => overwrite(reply, 'setName', Buffer.from('two'), 4), /belongs to the replica set two/],
])('a replica set %s on the same port ends the connection, and reconnecting works', async (_, replace, cause) => {
  let isReplaced = false;
  const proxy = await startDisguise((reply) => isReplaced && replace(reply));
  const { connect, call, statusOf } = await openPage();
  const id = await connect(`mongodb://${proxy.address}/?${QUICK}`);
  isReplaced = true;
  await expect.poll(() => statusOf(id).state).toBe('failed');
  expect(statusOf(id).error).toMatchObject({ name: 'DeploymentReplaced', message: expect.stringMatching(cause) });
  await call('connections.connect', { id });
  expect(await call('catalog.databases', { connectionId: id })).toContain('admin');
});

test('an outdated primary that has not restarted is not taken for a new set', async () => {
  let isOutdated = false;
  const proxy = await startDisguise((reply) => isOutdated && overwrite(reply, 'electionId', Buffer.alloc(8), 4));
  const { connect, statusOf } = await openPage();
  const id = await connect(`mongodb://${proxy.address}/?${QUICK}`);
  isOutdated = true;
  await expect.poll(() => statusOf(id)).toMatchObject({ state: 'reconnecting', error: { name: 'NoSuitableMember' } });
  isOutdated = false;
  await expect.poll(() => statusOf(id).state).toBe('connected');
});

test('a proxy that is down is blamed, and not the server behind it', async () => {
  const [port] = await freePorts([0]);
  expect((await failureOf(`${server.uri}?proxyHost=127.0.0.1&proxyPort=${port}`)).message).toBe(
    `Cannot reach the proxy 127.0.0.1:${port}.`,
  );
});

test('a port that hangs up on everyone is given no cause', async () => {
  const rude = createServer((socket) => socket.destroy());
  await once(rude.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void rude.close());
  for (const options of ['', '?tls=true']) {
    const { text, change } = await failureOf(`mongodb://127.0.0.1:${rude.address().port}/${options}`);
    expect({ text, change }).toEqual({
      text: expect.stringMatching(/^Cannot reach.*gave no reason\.$/),
      change: undefined,
    });
  }
});

test('a server under another name is found to be a twin on first connecting, before anything can be written', async () => {
  const proxy = await startDisguise();
  const { backend, call, connect, dir } = await openPage();
  const guarded = await connect(server.uri);
  await call('policy.protect', { connectionId: guarded, protection: READ_ONLY });
  const uri = `mongodb://${proxy.address}/`;
  const { connectionId } = await adoptUri(backend.connections, uri);
  const listed = () => backend.connections.list().find(({ id }) => id === connectionId);
  const whenConnected = [];
  backend.connections.changed.listen(() => listed().status.state === 'connected' && whenConnected.push(listed()));
  await call('connections.connect', { id: connectionId });
  expect(whenConnected[0]).toMatchObject({ policy: READ_ONLY, notice: expect.stringContaining('test (read-only)') });

  await call('policy.protect', { connectionId, protection: { ...READ_ONLY, readOnly: false } });
  await call('connections.connect', { id: connectionId });
  expect(listed().policy.readOnly).toBe(false);

  await backend.profile.servers.flush();
  const warning = await protectionWarning(parseUri(uri), backend.connections.driver(connectionId), dir);
  expect(warning).toContain('saved as test (read-only)');
});

test('an edit that names other servers and loosens the protection closes the client of the old ones', async () => {
  const { call, connect, statusOf } = await openPage();
  const id = await connect(server.uri);
  const edit = (uri, readOnly) =>
    call('connections.save', {
      id,
      name: 'a',
      color: 'red',
      uri,
      remember: true,
      protection: { ...READ_ONLY, readOnly },
    });
  await edit(`${server.uri}shop`, true);
  expect(statusOf(id).state).toBe('connected');
  await edit('mongodb://dev.invalid/', false);
  expect(statusOf(id).state).toBe('closed');
});
