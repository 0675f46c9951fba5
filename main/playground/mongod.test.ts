import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { mongodVersion, parseMongodVersion } from '../binaries/mongod-version';
import { freePorts } from '../core/child-processes/ports';
import { removeDir, scratchDir } from '../testing/server';
import { portableArguments, startMongod, versionOfData } from './mongod';
import { shutDownByCommand } from './shut-down';

const QUICK_STOP = ['--setParameter', 'shutdownTimeoutMillisForSignaledShutdown=0'];

test.each([
  ['linux', '4.4.2', ['--nounixsocket']],
  ['darwin', '5.0.4', ['--nounixsocket', ...QUICK_STOP]],
  ['win32', '10.0.0-rc1', QUICK_STOP],
])('on %s, gives mongod %s only arguments that it knows', (platform, version, args) => {
  expect(portableArguments(platform, parseMongodVersion(`db version v${version}\r\nBuild Info: {}`))).toEqual(args);
});

test('a member stops in order with no signal, as it must on Windows', async () => {
  const dir = scratchDir();
  const keyFile = join(dir, 'members.key');
  writeFileSync(keyFile, 'thekeyofthemembers', { mode: 0o600 });
  const [port] = await freePorts([0]);
  const server = await startMongod(process.env.SEXTANT_MONGOD, dir, port, ['--replSet', 'one', '--keyFile', keyFile]);
  onTestFinished(() => server.stop().then(() => removeDir(dir)));
  let ranUntilStopped;
  const watched = { ...server, stop: async () => void (ranUntilStopped = server.running) };
  await shutDownByCommand(watched, port, keyFile);
  expect(ranUntilStopped).toBe(false);
  expect(await server.exited).toMatchObject({ code: 0 });
  expect(await versionOfData(dir)).toBe((await mongodVersion(process.env.SEXTANT_MONGOD)).text);
});
