import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { startRelay } from '../core/ssh/socks-relay';
import { CLIENT_SUBJECT, KEY_PASSWORD, writeCertificates } from '../testing/certificates';
import { openPage } from '../testing/page';
import { removeDir, scratchDir, startServer } from '../testing/server';

const dir = scratchDir();
const files = writeCertificates(dir);
const TRUSTING = `tls=true&tlsCAFile=${files.ca}`;
const CERTIFIED = `${TRUSTING}&tlsCertificateKeyFile=${files.client}&tlsCertificateKeyFilePassword=${encodeURIComponent(KEY_PASSWORD)}`;
let server;

beforeAll(async () => {
  server = await startServer({
    auth: true,
    options: CERTIFIED,
    args: [
      '--tlsMode',
      'requireTLS',
      '--tlsCertificateKeyFile',
      files.server,
      '--tlsCAFile',
      files.ca,
      '--setParameter',
      'authenticationMechanisms=SCRAM-SHA-1,SCRAM-SHA-256,PLAIN,MONGODB-X509',
    ],
  });
  await server.client.db('admin').command({ createUser: 'ada', pwd: 'hunter2', roles: ['readAnyDatabase'] });
  await server.client
    .db('admin')
    .command({ createUser: 'old', pwd: 'hunter2', roles: [], mechanisms: ['SCRAM-SHA-1'] });
  await server.client
    .db('$external')
    .command({ createUser: CLIENT_SUBJECT, roles: [{ role: 'readAnyDatabase', db: 'admin' }] });
});
afterAll(async () => {
  await server.stop();
  removeDir(dir);
});

const uriOf = (options: string, login = 'ada:hunter2@', path = '') =>
  `mongodb://${login}${server.address}/${path}?${options}`;
const stepsOf = ({ steps }) =>
  Object.entries(steps)
    .map(([name, { state }]) => `${name} ${state}`)
    .join(', ');

test.each([
  ['SCRAM-SHA-1', 'ada:hunter2@', 'ada'],
  ['SCRAM-SHA-256', 'ada:hunter2@', 'ada'],
  ['MONGODB-X509', '', CLIENT_SUBJECT],
])('logs in with %s over verified TLS, with compression', async (mechanism, login, user) => {
  const { backend, call, statusOf } = await openPage();
  const { id } = await call('connections.save', {
    name: 'a',
    color: 'blue',
    remember: false,
    uri: uriOf(`${CERTIFIED}&authMechanism=${mechanism}&compressors=zstd,zlib`, login),
  });
  expect(backend.connections.list()[0].asks).toEqual([...(login ? ['password'] : []), 'tlsCertificateKeyFilePassword']);
  await call('connections.connect', {
    id,
    secrets: { tlsCertificateKeyFilePassword: KEY_PASSWORD, ...(login && { password: 'hunter2' }) },
  });
  expect(statusOf(id)).toEqual({ state: 'connected' });
  const { client } = backend.connections.driver(id);
  expect((await client.db('admin').command({ connectionStatus: 1 })).authInfo.authenticatedUsers[0].user).toBe(user);
  expect(client.options.compressors).toEqual(['zlib']);
});

test.each([
  ['TLS left off', () => uriOf(''), 'TLS failed', { set: ['tls', 'true'] }],
  ['an untrusted certificate', () => uriOf('tls=true'), 'TLS failed', { text: expect.stringContaining('not trusted') }],
  [
    'a certificate for another name',
    () => uriOf(CERTIFIED).replace('127.0.0.1', 'localhost'),
    'TLS failed',
    { text: expect.stringContaining('another name') },
  ],
  [
    'no client certificate',
    () => uriOf(TRUSTING),
    'TLS failed',
    { text: expect.stringContaining('client certificate') },
  ],
  [
    'a wrong key password',
    () => uriOf(`${CERTIFIED}x`),
    'TLS failed',
    { text: expect.stringContaining('password is missing or wrong') },
  ],
  ['a missing file', () => uriOf(`${TRUSTING}.gone`), 'TLS failed', { text: expect.stringContaining('path') }],
  [
    'a wrong authSource',
    () => uriOf(CERTIFIED, undefined, 'shop'),
    'TLS ok, Handshake ok, Login failed',
    { set: ['authSource', 'admin'] },
  ],
  [
    'a wrong password',
    () => uriOf(CERTIFIED, 'ada:hunter3@'),
    'Login failed',
    { text: expect.stringContaining('the password that is wrong') },
  ],
  [
    'a wrong mechanism',
    () => uriOf(`${CERTIFIED}&authMechanism=SCRAM-SHA-256`, 'old:hunter2@'),
    'Login failed',
    { text: 'old can log in only with SCRAM-SHA-1.' },
  ],
])('%s fails, and the checkup gives its step and its fix', async (_, uri, steps, fix) => {
  const { call } = await openPage();
  const error = await call('connections.test', { uri: uri() }).then(
    () => expect.unreachable(),
    (cause) => cause,
  );
  const hosts = await call('connections.check', { uri: uri() });
  expect([hosts.length, stepsOf(hosts[0]), hosts[0].fix]).toMatchObject([
    1,
    expect.stringMatching(new RegExp(`TCP ok, .*${steps}$`)),
    fix,
  ]);
  expect(JSON.stringify([error, hosts])).not.toMatch(/hunter|key.password/);
});

const withClient = (options: string) =>
  `${TRUSTING}&tlsCertificateKeyFilePassword=${encodeURIComponent(KEY_PASSWORD)}&${options}`;

test.each([
  ['an authority under ~', () => CERTIFIED.replace(files.ca, '~/ca.pem')],
  ['an authority in DER', () => CERTIFIED.replace(files.ca, files.caAsDer)],
  [
    'two files',
    () => withClient(`tlsCertificateKeyFile=${files.certificateAlone}&tlsPrivateKeyFile=${files.keyAlone}`),
  ],
  ['the Go driver’s names', () => withClient(`tlsCertificateFile=~/client.crt&tlsPrivateKeyFile=~/client.key`)],
  ['a chain in the wrong order', () => withClient(`tlsCertificateKeyFile=${files.chainFirst}`)],
  ['PKCS #12', () => withClient(`tlsCertificateKeyFile=${files.pkcs12}`)],
])('logs in by X.509 with %s', async (_, options) => {
  for (const home of ['HOME', 'USERPROFILE']) vi.stubEnv(home, dir);
  onTestFinished(() => void vi.unstubAllEnvs());
  const uri = uriOf(`${options()}&authMechanism=MONGODB-X509`, '');
  expect(await (await openPage()).call('connections.test', { uri })).toMatchObject({ product: 'MongoDB' });
});

test.each([
  ['TLS left off', () => '', /requires TLS/],
  ['no client certificate', () => TRUSTING, /when it wants a client certificate/],
  ['an expired certificate', () => withClient(`tlsCertificateKeyFile=${files.expired}`), /CN=ada\) expired on 20/],
  [
    'a certificate from elsewhere',
    () => withClient(`tlsCertificateKeyFile=${files.stranger}`),
    /shown the client certificate.*CN=eve/,
  ],
  [
    'a key that is not the certificate’s',
    () => withClient(`tlsCertificateKeyFile=${files.certificateAlone}&tlsPrivateKeyFile=${files.server}`),
    /server.pem does not belong to the certificate in .*client.crt/,
  ],
  [
    'a certificate with no key',
    () => withClient(`tlsCertificateKeyFile=${files.certificateAlone}`),
    /holds no private key/,
  ],
  ['a key with no certificate', () => withClient(`tlsCertificateKeyFile=${files.keyAlone}`), /holds no certificate/],
  ['a key given as the authority', () => `tls=true&tlsCAFile=${files.keyAlone}`, /holds no certificate/],
  [
    'PKCS #12 with no password',
    () => `${TRUSTING}&tlsCertificateKeyFile=${files.pkcs12}`,
    /password is missing or wrong/,
  ],
])('%s is named by the error itself, which is all that a command prints', async (_, options, cause) => {
  await expect((await openPage()).call('connections.test', { uri: uriOf(options()) })).rejects.toMatchObject({
    message: expect.stringMatching(cause),
  });
});

test('a PLAIN login reaches the server, whose community edition has no directory to check it against', async () => {
  await expect(
    (await openPage()).call('connections.test', { uri: uriOf(`${CERTIFIED}&authMechanism=PLAIN`) }),
  ).rejects.toMatchObject({ codeName: 'MechanismUnavailable', message: expect.stringContaining('PLAIN') });
});

test('connects through a SOCKS5 proxy, which looks the name up, and says when the proxy refuses the login', async () => {
  const asked = new Set();
  const proxy = await startRelay(async (host) => asked.add(host) && connect(server.port, '127.0.0.1'));
  onTestFinished(proxy.close);
  const { call } = await openPage();
  const through = (password) =>
    `mongodb://ada:hunter2@db.invalid/?${CERTIFIED}&tlsAllowInvalidHostnames=true&proxyHost=127.0.0.1&proxyPort=${proxy.port}&proxyUsername=${proxy.secret}&proxyPassword=${password}`;
  await expect(call('connections.test', { uri: through('wrong') })).rejects.toMatchObject({
    hint: expect.stringContaining('proxy refused the login'),
  });
  expect([...asked]).toEqual([]);
  expect(await call('connections.test', { uri: through(proxy.secret) })).toMatchObject({
    deployment: 'standalone server',
  });
  expect([...asked]).toEqual(['db.invalid']);
});

test.each([
  ['maxPoolSize=5&minPoolSize=6', 'minPoolSize cannot be more than maxPoolSize.'],
  ['connectTimeoutMS=soon', 'connectTimeoutMS is a whole number from 0 to 2147483647.'],
  ['authMechanism=MONGODB-X509', 'X.509 needs TLS with a client certificate.'],
  ['sshUser=ada', 'The SSH tunnel needs a host.'],
])('%s is refused before anything connects', async (options, message) => {
  await expect((await openPage()).call('connections.test', { uri: uriOf(options) })).rejects.toMatchObject({ message });
});

test('connections are imported from Compass, exported without a secret, and imported again', async () => {
  const path = join(dir, 'connections.json');
  const open = () =>
    openPage({
      files: { chooseToOpen: async () => path, chooseToSave: async () => path },
      keychain: { available: () => true, seal: btoa, unseal: atob },
    });
  const sshTunnel = { host: 'gate.invalid', port: { $numberInt: '2222' }, username: 'ops', password: 'hunter4' };
  const connections = [
    {
      favorite: { name: 'Staging', color: 'color2' },
      connectionOptions: {
        connectionString:
          'mongodb://ada:hunter2@db.invalid/?tlsCertificateKeyFile=c.pem&tlsCertificateKeyFilePassword=hunter3',
        sshTunnel,
      },
    },
    { connectionOptions: { connectionString: 'mongodb+srv://bo@c.db.invalid/' }, connectionSecrets: 'AAAA' },
    { connectionOptions: { connectionString: 'mongodb://bo:hunter/5@db.invalid' } },
  ];
  writeFileSync(path, JSON.stringify({ type: 'Compass Connections', version: { $numberInt: '1' }, connections }));
  const first = await open();
  const second = await open();
  expect(await first.call('connections.import')).toEqual({
    added: 2,
    known: 0,
    problems: [expect.stringMatching(/^Connection 3 is left out(?!.*hunter)/)],
  });
  const [staging, bare] = first.backend.connections.list();
  expect(staging.stored).toEqual(['password', 'sshPassword', 'tlsCertificateKeyFilePassword']);
  expect(staging.uri).toEqual(
    expect.stringContaining('sshHost=gate.invalid&sshPort=2222&sshUser=ops&sshAuth=password'),
  );
  expect(bare.name).toEqual('c.db.invalid');
  expect(bare.asks).toEqual(['password']);

  await first.call('policy.protect', {
    connectionId: staging.id,
    protection: { readOnly: true, production: true, journal: true },
  });
  await first.call('connections.export');
  expect(readFileSync(path, 'utf8')).not.toMatch(/hunter|sealed/);
  await second.call('connections.import');
  expect(second.backend.connections.list()[0]).toMatchObject({
    name: 'Staging',
    uri: staging.uri,
    asks: staging.stored,
    policy: { readOnly: true, production: true },
    status: { state: 'closed' },
  });
  expect(await second.call('connections.import')).toMatchObject({ added: 0, known: 2 });
});
