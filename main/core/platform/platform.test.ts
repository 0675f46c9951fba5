import { EventEmitter } from 'node:events';
import { MongoBinaryDownloadUrl } from 'mongodb-memory-server-core/lib/util/MongoBinaryDownloadUrl.js';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { publishedBuild } from '../../binaries/mongod-download';
import { explainMongodExit, mongodEnvironment } from '../../playground/mongod-platform';
import { describeFileError } from '../errors/file-errors';
import { foldersOf } from './folders';
import { proxyFor } from './http-proxy';
import { candidatesOnPath } from './search-path';
import { onStopRequests } from './stop-signals';

test.each([
  ['linux', '/h', {}, '/h/.config/Sextant', '/h/.cache/sextant'],
  ['linux', '/h', { XDG_CONFIG_HOME: '/c', XDG_CACHE_HOME: 'relative' }, '/c/Sextant', '/h/.cache/sextant'],
  ['darwin', '/h', { XDG_CONFIG_HOME: '/c' }, '/h/Library/Application Support/Sextant', '/h/Library/Caches/sextant'],
  ['win32', 'C:\\h', { APPDATA: '\\\\nas\\r', LOCALAPPDATA: 'D:\\l' }, '\\\\nas\\r\\Sextant', 'D:\\l\\sextant\\cache'],
  ['win32', 'C:\\h', { APPDATA: '' }, 'C:\\h\\AppData\\Roaming\\Sextant', 'C:\\h\\AppData\\Local\\sextant\\cache'],
])('the folders on %s under %s with %j', (platform, home, env, profile, cache) => {
  expect(foldersOf({ platform, env, home })).toEqual({ profile, cache });
});

test.each([
  ['linux', '/a::/b c', ['/a/mongod', '/b c/mongod']],
  ['darwin', '/opt/homebrew/bin', ['/opt/homebrew/bin/mongod']],
  ['win32', 'C:\\a;"C:\\Program Files\\b\\";', ['C:\\a\\mongod', 'C:\\Program Files\\b\\mongod']],
])('reads PATH as %s does', (platform, variable, candidates) => {
  expect(candidatesOnPath('mongod', variable, platform)).toEqual(candidates);
});

describe('a proxy', () => {
  const hostFor = (url, env) => proxyFor(new URL(url), env)?.url.host;

  test.each([
    ['https://a.test', {}, undefined],
    ['https://a.test', { HTTPS_PROXY: 'http://p:1', HTTP_PROXY: 'http://q:1' }, 'p:1'],
    ['https://a.test', { https_proxy: '', http_proxy: 'q:1' }, 'q:1'],
    ['https://a.test', { npm_config_https_proxy: 'http://p:1/' }, 'p:1'],
    ['http://a.test', { HTTPS_PROXY: 'http://p:1' }, undefined],
  ])('for %s with %j is %s', (url, env, host) => expect(hostFor(url, env)).toBe(host));

  test.each([
    ['*', true],
    ['b.test, A.test', true],
    ['.a.test', true],
    ['*.a.test:443', true],
    ['a.test:8443', false],
    ['rror.a.test', false],
    ['', false],
  ])('with NO_PROXY=%j is left out: %s', (NO_PROXY, excepted) => {
    expect(hostFor('https://mirror.a.test', { HTTPS_PROXY: 'p:1', NO_PROXY })).toBe(excepted ? undefined : 'p:1');
  });

  test.each(['socks5://ada:secret@p:1', 'http://ada:secret@'])('%s is refused, and not repeated', (HTTPS_PROXY) => {
    expect(() => hostFor('https://a.test', { HTTPS_PROXY })).toThrow(/^HTTPS_PROXY is not the address(?!.*secret)/);
  });
});

describe('mongod', () => {
  test.each([
    ['linux', '6.18.44', undefined, undefined],
    ['linux', '6.1.0-19-amd64', undefined, undefined],
    ['linux', '6.19.14-200.fc43.x86_64', undefined, 'glibc.pthread.rseq=1'],
    [
      'linux',
      '7.0.0-14-generic',
      'glibc.pthread.rseq=0:glibc.malloc.check=1',
      'glibc.malloc.check=1:glibc.pthread.rseq=1',
    ],
    ['linux', '7.1.0', 'glibc.pthread.rseq=0', 'glibc.pthread.rseq=0'],
    ['darwin', '7.0.0', undefined, undefined],
    ['win32', '10.0.26100', undefined, undefined],
  ])('on %s %s, GLIBC_TUNABLES of %s becomes %s', (platform, kernel, given, wanted) => {
    expect(mongodEnvironment(platform, kernel, { HOME: '/h', GLIBC_TUNABLES: given })).toEqual({
      HOME: '/h',
      GLIBC_TUNABLES: wanted,
    });
  });

  test.each([
    ['win32', 3221225781, /Visual C\+\+/],
    ['win32', -1073741515, /Visual C\+\+/],
    ['win32', 3221225501, /AVX/],
    ['linux', 132, /AVX/],
    ['darwin', 62, /written by a version/],
  ])('on %s, explains the exit code %i', (platform, code, cause) => {
    expect(explainMongodExit(platform, code)).toMatch(cause);
  });

  test.each([
    ['win32', 132],
    ['linux', 1],
    ['darwin', null],
  ])('on %s, does not guess at the exit code %s', (platform, code) => {
    expect(explainMongodExit(platform, code)).toBeUndefined();
  });

  test.each([
    ['win32', 'arm64', { os: 'win32' }, 'windows/mongodb-windows-x86_64-8.2.6.zip'],
    ['win32', 'x64', { os: 'win32' }, 'windows/mongodb-windows-x86_64-8.2.6.zip'],
    ['darwin', 'arm64', { os: 'darwin' }, 'osx/mongodb-macos-arm64-8.2.6.tgz'],
    ['linux', 'x64', { os: 'linux', dist: 'debian', release: '12' }, 'linux/mongodb-linux-x86_64-debian12-8.2.6.tgz'],
    [
      'linux',
      'arm64',
      { os: 'linux', dist: 'debian', release: '12' },
      'linux/mongodb-linux-aarch64-ubuntu2204-8.2.6.tgz',
    ],
  ])('on %s %s %j, asks for %s', async (platform, arch, os, archive) => {
    const url = new MongoBinaryDownloadUrl({ ...publishedBuild({ platform, arch, os }), version: '8.2.6' });
    expect(await url.getDownloadUrl()).toContain(`/${archive}`);
  });
});

test.each([
  ['linux', 'EPERM', /may not be used by this account\.$/],
  ['darwin', 'EPERM', /Privacy & Security/],
  ['win32', 'EPERM', /open in another program/],
  ['win32', 'EBUSY', /in use by another program/],
])('on %s, says what %s means for a file', (platform, code, meaning) => {
  expect(describeFileError({ code, path: 'a.csv', syscall: 'open' }, platform).message).toMatch(meaning);
});

test('does not blame a file for a socket that a firewall forbids', () => {
  expect(describeFileError({ code: 'EACCES', syscall: 'connect' }, 'win32')).toBeUndefined();
});

test('one Ctrl-C that arrives twice is not taken for a second one', () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const terminal = new EventEmitter();
  const heard = [];
  onStopRequests(
    () => heard.push('stop'),
    () => heard.push('insist'),
    terminal,
  );
  terminal.emit('SIGINT');
  terminal.emit('SIGINT');
  expect(heard).toEqual(['stop']);
  vi.advanceTimersByTime(1000);
  terminal.emit('SIGINT');
  expect(heard).toEqual(['stop', 'insist']);
});
