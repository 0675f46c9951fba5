import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { create as createTar } from 'tar';
import { beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { resolveMongod } from '../../main/binaries/mongod';
import { freePorts } from '../../main/core/child-processes/ports';
import { writeCertificates } from '../../main/testing/certificates';
import { removeDir, scratchDir } from '../../main/testing/server';
import { electronExecutable, electronVersions, resolveElectron } from './electron';

const windows = process.platform === 'win32';
const MONGOD = windows ? 'mongod.exe' : 'mongod';
const ELECTRON = electronExecutable(process.platform);
const hasFallback = process.platform === 'linux' && process.arch === 'x64';

let cache;
let said;
let certificates;

beforeAll(() => {
  const dir = scratchDir();
  certificates = writeCertificates(dir);
  return () => removeDir(dir);
});

beforeEach(() => {
  const dir = scratchDir();
  cache = join(dir, 'cache');
  said = '';
  const unset = { SEXTANT_MONGOD: '', SEXTANT_ELECTRON: '' };
  const env = {
    ...unset,
    SEXTANT_CACHE_DIR: cache,
    SEXTANT_RUNTIMES: 'official',
    npm_config_cache: join(dir, 'npm'),
  };
  for (const name of Object.keys(process.env).filter((name) => /proxy$/i.test(name))) vi.stubEnv(name, '');
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  vi.stubEnv(
    'PATH',
    process.env.PATH.split(delimiter)
      .filter((folder) => !statSync(join(folder, MONGOD), { throwIfNoEntry: false }))
      .join(delimiter),
  );
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((said += text)));
  return () => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
    removeDir(dir);
  };
});

/** Starts one loopback server as the mirror of both downloads and as the npm registry. */
async function useMirror(respond) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const body = respond(request.url, url);
    if (body !== 'silence') response.writeHead(body ? 200 : 404, { 'content-length': body?.length ?? 0 }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/`;
  for (const name of ['ELECTRON_MIRROR', 'MONGOMS_DOWNLOAD_MIRROR', 'npm_config_registry']) vi.stubEnv(name, url);
  onTestFinished(() => void server.close().closeAllConnections());
  return requests;
}

/** Starts a proxy that notes where it is asked to go, and goes only to loopback. */
async function useProxy(variable, login = '') {
  const tunnels = [];
  const server = createServer().on('connect', ({ url, headers }, client) => {
    const given = Buffer.from(headers['proxy-authorization']?.slice('Basic '.length) ?? '', 'base64').toString();
    client.on('error', () => undefined);
    if (given !== login) return client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    tunnels.push(url);
    const far = connect(Number(url.split(':')[1]), '127.0.0.1', () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(far).pipe(client);
    });
    far.on('error', () => client.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  vi.stubEnv(variable, `http://${login && `${login}@`}${host}`);
  onTestFinished(() => void server.close());
  return { tunnels, host };
}

function zipOf(name, content) {
  const facts = Buffer.alloc(26);
  [crc32(content), content.length, content.length, name.length].forEach((value, index) =>
    facts.writeUInt32LE(value, 10 + index * 4),
  );
  const entry = Buffer.concat([Buffer.from('PK\x03\x04'), facts, Buffer.from(name + content)]);
  const place = Buffer.alloc(14);
  place.writeUInt16LE(0o100755, 8);
  const listing = Buffer.concat([Buffer.from('PK\x01\x02\x14\x03'), facts, place, Buffer.from(name)]);
  const end = Buffer.concat([Buffer.from('PK\x05\x06\0\0\0\0\x01\0\x01\0'), Buffer.alloc(10)]);
  end.writeUInt32LE(listing.length, 12);
  end.writeUInt32LE(entry.length, 16);
  return Buffer.concat([entry, listing, end]);
}

function tarOf(files) {
  const cwd = scratchDir();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(join(cwd, path, '..'), { recursive: true });
    writeFileSync(join(cwd, path), content);
  }
  const archive = createTar({ cwd, gzip: true, sync: true }, Object.keys(files)).read();
  removeDir(cwd);
  return archive;
}

const digest = (algorithm, bytes) => createHash(algorithm).update(bytes).digest('hex');

function mongodArchive() {
  const archive = windows
    ? zipOf('mongodb/bin/mongod.exe', 'the server')
    : tarOf({ 'mongodb/bin/mongod': 'the server' });
  return (url) => (url.endsWith('.md5') ? digest('md5', archive) : archive);
}

test('Electron comes from the official mirror once, through the proxy, then from the cache', async () => {
  const { tunnels } = await useProxy('HTTP_PROXY', 'ada:secret');
  const zip = zipOf(ELECTRON, 'the program');
  const sums = (url) =>
    `${digest('sha256', zip)} *electron-${url.split('/')[1]}-${process.platform}-${process.arch}.zip`;
  const requests = await useMirror((url) => (url.endsWith('.zip') ? zip : sums(url)));
  vi.stubEnv('electron_use_remote_checksums', '1');
  const path = await resolveElectron();
  expect(readFileSync(path, 'utf8')).toBe('the program');
  if (!windows) expect(statSync(path).mode & 0o100).toBe(0o100);
  expect(tunnels).toContain(new URL(process.env.ELECTRON_MIRROR).host);
  expect(said).toMatch(/downloading, 100%[^]*\(the official download\)/);
  requests.length = 0;
  expect(await resolveElectron()).toEqual(path);
  expect(requests).toEqual([]);
  expect(said).toContain('cached from the official download');
  expect(said).not.toContain('fallback');
});

test("an Electron that fails the package's checksum is refused, and leaves nothing", async () => {
  await useMirror(() => zipOf(ELECTRON, 'tampered'));
  await expect(resolveElectron()).rejects.toThrow(/checksum/);
  expect(readdirSync(cache)).toEqual([]);
});

test('mongod comes from the official mirror, past a proxy that NO_PROXY excepts', async () => {
  const { tunnels } = await useProxy('HTTP_PROXY');
  vi.stubEnv('NO_PROXY', 'example.test,127.0.0.1');
  await useMirror(mongodArchive());
  expect(readFileSync(await resolveMongod(), 'utf8')).toBe('the server');
  expect(tunnels).toEqual([]);
});

test.each([
  ['Electron', resolveElectron, 'ELECTRON_MIRROR'],
  ['mongod', resolveMongod, 'MONGOMS_DOWNLOAD_MIRROR'],
])('%s goes through HTTPS_PROXY, and still checks the certificate', async (_, resolve, variable) => {
  const { tunnels } = await useProxy('HTTPS_PROXY');
  const pem = readFileSync(certificates.server);
  const mirror = createSecureServer({ key: pem, cert: pem }, (_, response) => response.end('anything'));
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void mirror.close());
  const host = `127.0.0.1:${mirror.address().port}`;
  vi.stubEnv(variable, `https://${host}/`);
  await expect(resolve()).rejects.toThrow(/through the proxy [\d.:]+ of https_proxy: .*certificate/i);
  expect(tunnels).toEqual([host]);
});

test('a proxy that refuses or is not there is named, without its password', async () => {
  await useMirror(mongodArchive());
  const { host } = await useProxy('HTTP_PROXY', 'ada:secret');
  vi.stubEnv('HTTP_PROXY', `http://ada:mistyped@${host}`);
  await expect(resolveMongod()).rejects.toThrow(/through the proxy .*407/);
  vi.stubEnv('HTTP_PROXY', `ada:mistyped@127.0.0.1:${await freePorts([0])}`);
  await expect(resolveMongod()).rejects.toThrow(/through the proxy .*ECONNREFUSED/);
  expect(said).not.toContain('mistyped');
});

test.runIf(hasFallback)('each start on the fallback Electron says how to replace it', async () => {
  const folder = join(cache, `electron-${electronVersions.fallback}-x64-registry`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'electron'), 'the old program');
  vi.stubEnv('SEXTANT_RUNTIMES', '');
  await resolveElectron();
  expect(said).toMatch(/is a fallback .* SEXTANT_RUNTIMES=official/);

  const zip = zipOf(ELECTRON, 'the new program');
  await useMirror((url) =>
    url.endsWith('.zip') ? zip : `${digest('sha256', zip)} *electron-${url.split('/')[1]}-linux-x64.zip`,
  );
  vi.stubEnv('electron_use_remote_checksums', '1');
  vi.stubEnv('SEXTANT_RUNTIMES', 'official');
  await resolveElectron();
  vi.stubEnv('SEXTANT_RUNTIMES', '');
  said = '';
  expect(readFileSync(await resolveElectron(), 'utf8')).toBe('the new program');
  expect(said).not.toContain('fallback');
});

test.skipIf(windows).each([
  ['4.4.2', undefined, undefined],
  ['8.2.1', '8.2.6', undefined],
  ['4.2.24', undefined, 'it is 4.2.24, and 4.4.2 or later is needed'],
  ['4.4.2', '8.2.6', "it is 4.4.2, and the playground's data was written by 8.2.6"],
  ['', undefined, 'it does not answer --version'],
])('mongod %j on PATH, for data of %s: %s', async (version, dataVersion, objection) => {
  const folder = join(cache, '..', 'bin');
  mkdirSync(folder);
  writeFileSync(join(folder, 'mongod'), `#!/bin/sh\necho "db version v${version}"\n`, { mode: 0o755 });
  vi.stubEnv('PATH', folder + delimiter + process.env.PATH);
  await useMirror(mongodArchive());
  const path = await resolveMongod(undefined, dataVersion);
  expect(path.startsWith(objection ? cache : folder)).toBe(true);
  expect(/passing over .*, because (.*)/.exec(said)?.[1]).toBe(objection);
});

test.runIf(hasFallback)(
  'a silent official server gives way to the registry, whose wrong tarball is refused',
  async () => {
    vi.stubEnv('SEXTANT_RUNTIMES', '');
    const name = '@second-inc/cli-local-linux-x64';
    const version = '0.1.39';
    const tarball = tarOf({ 'package/package.json': JSON.stringify({ name, version }) });
    await useMirror((url, base) => {
      if (url.includes('mongodb-')) return 'silence';
      return url === '/tarball'
        ? tarball
        : JSON.stringify({ name, versions: { [version]: { name, version, dist: { tarball: `${base}tarball` } } } });
    });
    await expect(resolveMongod()).rejects.toThrow(
      /official download: [^]*timeout[^]*registry fallback: refused, because its sha512/,
    );
    expect(readdirSync(cache)).toEqual([]);
  },
);

test.each([
  ['SEXTANT_MONGOD', '/no/such/mongod', /does not exist/],
  ['SEXTANT_RUNTIMES', 'fast', /must be official, registry or unset/],
])('a wrong %s is named', async (variable, value, message) => {
  vi.stubEnv(variable, value);
  await expect(resolveMongod()).rejects.toThrow(message);
});
