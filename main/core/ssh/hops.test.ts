import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { removeDir, scratchDir } from '../../testing/server';
import { localUser } from './config';
import { planHops } from './hops';

let dir;
beforeEach(() => {
  dir = scratchDir();
  vi.stubEnv('SEXTANT_SSH_DIR', dir);
});
afterEach(() => {
  vi.unstubAllEnvs();
  removeDir(dir);
});

function hopsOf(config: string, settings = {}) {
  writeFileSync(join(dir, 'config'), config);
  return planHops({ host: 'db', ...settings });
}

const written = (hops) =>
  hops.map(({ user, host, port }) => `${user}@${host}:${port}`.replace(`${localUser()}@`, '')).join(' ');

test.each([
  ['nothing', '', 'db:22'],
  ['an alias', 'Host web db\n HostName %h.example\n User ada\n Port 2222', 'ada@db.example:2222'],
  ['any case, = and CRLF', 'host db\r\n\thostname=10.0.0.1\r\n\tUSER "ada"\r\n', 'ada@10.0.0.1:22'],
  ['the first value', 'Host d*\n Port 1\nHost *\n Port 2\n User ada', 'ada@db:1'],
  ['a negated pattern', 'Host * !db\n Port 1', 'db:22'],
  [
    'Match',
    'Host db\n HostName a.internal\nMatch host *.internal,x\n Port 1\nMatch !host a.*\n User no',
    'a.internal:1',
  ],
  ['jumps', 'Host db\n ProxyJump bo@one:1,ssh://two\nHost two\n HostName ::1', 'bo@one:1 ::1:22 db:22'],
  ['the jump of a jump', 'Host db\n ProxyJump one\nHost one\n ProxyJump zero', 'zero:22 one:22 db:22'],
  ['a jump that is turned off', 'Host gate\n ProxyJump none\nHost *\n ProxyJump gate', 'gate:22 db:22'],
  ['a jump written as a command', 'Host db\n ProxyCommand ssh -q -W %h:%p bo@gate', 'bo@gate:22 db:22'],
  ['a command that shuts a jump out', 'Host db\n ProxyCommand none\nHost *\n ProxyJump gate', 'db:22'],
])('reads %s', async (_, config, hops) => {
  expect(written(await hopsOf(config))).toBe(hops);
});

test('what the connection says outranks the file', async () => {
  expect(written(await hopsOf('Host db\n User ada\n Port 1', { user: 'bo', port: 2 }))).toBe('bo@db:2');
});

test('follows Include, with wildcards and only where it applies, and survives one that includes itself', async () => {
  mkdirSync(join(dir, 'more'));
  writeFileSync(
    join(dir, 'more', 'a.conf'),
    'Include config\nHost db\n Port 1\n IdentityFile ~/keys/%r-%h\nHost other',
  );
  writeFileSync(join(dir, 'unused'), 'Host db\n HostName wrong');
  const hops = await hopsOf('Include more/*.conf gone\nUser ada\nHost other\n Include unused');
  expect(hops).toMatchObject([{ host: 'db', port: 1, user: 'ada', identityFiles: [`${homedir()}/keys/ada-db`] }]);
});

test('runs no command that the file names, and says what it left out', async () => {
  const touch = `touch ${join(dir, 'ran')}`;
  const [hop] = await hopsOf(`Match exec "${touch}"\n Port 1\nHost db\n ProxyCommand ${touch}`);
  expect(hop).toMatchObject({
    port: 22,
    caveats: [expect.stringContaining('Match exec'), expect.stringContaining('ProxyCommand')],
  });
  expect(existsSync(join(dir, 'ran'))).toBe(false);
});

test.each([
  ['Host *\n ProxyJump gate', 'in a circle'],
  ['Host db\n Port many', 'no port'],
  ['Host db\n ProxyJump a:b:c', '[user@]host[:port]'],
])('refuses %j', async (config, cause) => {
  await expect(hopsOf(config)).rejects.toThrow(cause);
});
