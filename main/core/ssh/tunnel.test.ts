import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { findOnPath } from '../../binaries/system-packages';
import { openPage } from '../../testing/page';
import { removeDir, scratchDir, startServer } from '../../testing/server';
import { HIDDEN_HOST, newSshKey, startSshServer } from '../../testing/ssh';
import { spawnTethered } from '../child-processes/tethered';

const dir = scratchDir();
const locked = newSshKey('a phrase');
const plain = newSshKey();
let server;
let ssh;

beforeAll(async () => {
  writeFileSync(join(dir, 'locked'), locked.private);
  writeFileSync(join(dir, 'plain'), plain.private, { mode: 0o600 });
  [server, ssh] = await Promise.all([
    startServer({ replicaSet: true }),
    startSshServer({ publicKeys: [locked.public, plain.public] }),
  ]);
});
afterAll(async () => {
  ssh.stop();
  await server.stop();
  removeDir(dir);
});

const uriOf = (login: string, hostKey = ssh.fingerprint) =>
  `mongodb://${HIDDEN_HOST}:${server.port}/?${ssh.options}&${login}${hostKey && `&sshHostKey=${encodeURIComponent(hostKey)}`}`;
/** Starts an SSH server of the test's own, and returns the string of a connection through it by password. */
async function startOwnSsh(options = {}) {
  const own = await startSshServer(options);
  onTestFinished(own.stop);
  const tunnel = `${own.options}&sshPassword=${own.password}&sshHostKey=${encodeURIComponent(own.fingerprint)}`;
  return {
    ...own,
    uri: `mongodb://${HIDDEN_HOST}:${server.port}/?${tunnel}&heartbeatFrequencyMS=500&serverSelectionTimeoutMS=1500`,
  };
}
const byKey = (phrase: string) => `sshKeyFile=${join(dir, 'locked')}&sshKeyPassphrase=${encodeURIComponent(phrase)}`;

test('an unknown host key is asked about before any login, a changed one is refused, and the tunnel ends with the connection', async () => {
  const { connect, call, statusOf } = await openPage();
  const secrets = { sshPassword: ssh.password };
  const id = await connect(uriOf('sshAuth=password', ''), secrets);
  expect(statusOf(id).error).toMatchObject({ name: 'UnknownHostKey', hostKey: ssh.fingerprint });
  const changed = await connect(uriOf('sshAuth=password', `SHA256:${'A'.repeat(43)}`), secrets);
  await call('connections.trustHostKey', { id: changed, hostKey: ssh.fingerprint });
  expect(statusOf(changed).error.name).toEqual('HostKeyChanged');
  expect(statusOf(changed).error.hostKey).toEqual(undefined);
  expect(ssh.logins).toEqual([]);

  await call('connections.trustHostKey', { id, hostKey: ssh.fingerprint });
  expect(await call('catalog.databases', { connectionId: id })).toContain('admin');
  await call('connections.disconnect', { id });
  await expect.poll(() => ssh.sessions.size).toBe(0);
});

test('logs in with an encrypted key, and names a wrong passphrase or password', async () => {
  const { call } = await openPage();
  expect(await call('connections.test', { uri: uriOf(byKey('a phrase')) })).toMatchObject({
    deployment: 'replica set one with 1 member',
  });
  await expect(call('connections.test', { uri: uriOf(byKey('wrong')) })).rejects.toMatchObject({
    message: expect.stringContaining('passphrase is missing or wrong'),
  });
  await expect(call('connections.test', { uri: uriOf('sshPassword=wrong') })).rejects.toMatchObject({
    message: expect.stringContaining('refused ada’s password'),
  });
});

test.runIf(findOnPath('ssh-agent'))('logs in through an agent', async () => {
  const socket = join(dir, 'agent');
  const agent = spawnTethered('ssh-agent', ['-D', '-a', socket]);
  onTestFinished(() => agent.stop().then(() => vi.unstubAllEnvs()));
  await expect.poll(() => existsSync(socket)).toBe(true);
  vi.stubEnv('SSH_AUTH_SOCK', socket);
  execFileSync('ssh-add', ['-q', join(dir, 'plain')]);
  expect(await (await openPage()).call('connections.test', { uri: uriOf('sshAuth=agent') })).toMatchObject({
    product: 'MongoDB',
  });
});

test('a tunnel that drops comes back by itself', async () => {
  const { connect, call } = await openPage();
  const connectionId = await connect(uriOf(byKey('a phrase')), { sshKeyPassphrase: 'a phrase' });
  ssh.hangUp();
  await expect.poll(() => call('catalog.databases', { connectionId }).catch(() => [])).toContain('admin');
});

test('the checkup goes through the tunnel, and shows a port that its far end cannot reach', async () => {
  const { call } = await openPage();
  const hosts = await call('connections.check', { uri: uriOf(byKey('a phrase')).replace('/?', ',other.invalid:1/?') });
  expect(hosts.map(({ origin, steps }) => [origin, steps.TCP.state, steps.Login?.state])).toEqual([
    ['SSH', 'ok', 'ok'],
    ['seed', 'ok', 'skipped'],
    ['seed', 'failed', undefined],
  ]);
  expect(hosts[2].fix.text).toContain('far end of the tunnel');
});

test('an SSH server that stops is blamed, comes back, and is refused once its key has changed', async () => {
  const first = await startOwnSsh();
  const { connect, call, statusOf } = await openPage();
  const connectionId = await connect(first.uri, { sshPassword: first.password });
  const stopped = expect.stringMatching(/^Cannot reach the SSH server 127.0.0.1:\d+: connect ECONNREFUSED/);
  first.stop();
  await expect.poll(() => statusOf(connectionId)).toMatchObject({ state: 'reconnecting', error: { message: stopped } });
  await expect(call('catalog.databases', { connectionId })).rejects.toMatchObject({
    message: stopped,
    transient: true,
  });

  const again = await startOwnSsh({ port: first.port, hostKeys: first.hostKeys });
  await expect.poll(() => statusOf(connectionId).state).toBe('connected');
  again.stop();
  const impostor = await startOwnSsh({ port: first.port });
  await expect.poll(() => statusOf(connectionId).state).toBe('failed');
  expect({ error: statusOf(connectionId).error, logins: impostor.logins }).toMatchObject({
    error: { name: 'HostKeyChanged', message: expect.stringContaining(`Offered: ${impostor.fingerprint}`) },
    logins: [],
  });
});

test('the fingerprint may be that of any of the server’s keys, in a whole line of ssh-keygen', async () => {
  const own = await startOwnSsh({ hostKeys: [newSshKey(), ssh2.utils.generateKeyPairSync('rsa', { bits: 1024 })] });
  const { call } = await openPage();
  const asLine = own.uri.replace(/sshHostKey=([^&]*)/, 'sshHostKey=1024 $1 the gate (RSA)');
  expect(await call('connections.test', { uri: asLine })).toMatchObject({ product: 'MongoDB' });
  await expect(call('connections.test', { uri: own.uri.replace('SHA256', 'MD5') })).rejects.toMatchObject({
    name: 'InvalidUri',
  });
});

test('a server that takes no passwords says so, and is sent none', async () => {
  const own = await startOwnSsh({ methods: ['publickey'] });
  await expect((await openPage()).call('connections.test', { uri: own.uri })).rejects.toMatchObject({
    message: expect.stringContaining('lets ada log in only by key'),
  });
  expect(own.logins).toEqual(['none']);
});

test('an alias of the SSH config goes through its jump host, whose key is asked about and which gets no password', async () => {
  const gate = await startOwnSsh({ publicKeys: [plain.public] });
  vi.stubEnv('SEXTANT_SSH_DIR', dir);
  onTestFinished(() => void vi.unstubAllEnvs());
  const config = [
    `Host shop\n HostName ${HIDDEN_HOST}\n Port ${ssh.port}\n ProxyJump gate`,
    `Host gate\n HostName 127.0.0.1\n Port ${gate.port}\n IdentityFile ${join(dir, 'plain')}\n IdentityAgent none`,
  ];
  writeFileSync(join(dir, 'config'), config.join('\n'));
  const { connect, call, statusOf } = await openPage();
  const uri = `mongodb://${HIDDEN_HOST}:${server.port}/?sshHost=shop&sshAuth=password`;
  const id = await connect(uri, { sshPassword: ssh.password });
  for (const { fingerprint } of [gate, ssh]) {
    const { message, hostKey } = statusOf(id).error;
    expect(message).toContain(fingerprint);
    await call('connections.trustHostKey', { id, hostKey });
  }
  expect(await call('catalog.databases', { connectionId: id })).toContain('admin');
  expect({ forwarded: [...gate.forwarded], password: gate.logins.includes('password') }).toEqual({
    forwarded: [ssh.port],
    password: false,
  });
  await call('connections.disconnect', { id });
  await expect.poll(() => gate.sessions.size).toBe(0);
});
