// This file finds a router for a sharded cluster: a mongos, or the router that some builds of mongod carry.
import { execFile } from 'node:child_process';
import { access, realpath, rm } from 'node:fs/promises';
import { release } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { SextantError } from '../../shared/errors';
import { LOOPBACK } from '../core/child-processes/ports';
import { spawnTethered, type TetheredProcess } from '../core/child-processes/tethered';
import { waitFor } from '../core/child-processes/wait';
import { acceptsConnections, lastError } from './mongod';
import { mongodEnvironment } from './mongod-platform';

/** Every process of a cluster with the built-in router needs this switch. */
export const BUILT_IN_ROUTER_ARGS = ['--setParameter', 'featureFlagRouterPort=true'];

export type Router = { kind: 'mongos'; executable: string } | { kind: 'built-in' };

const run = promisify(execFile);

async function mongosBeside(mongod: string): Promise<string | undefined> {
  const name = process.platform === 'win32' ? 'mongos.exe' : 'mongos';
  // A package manager often links mongod into another folder than the one it was installed in.
  for (const folder of [dirname(mongod), dirname(await realpath(mongod))]) {
    const path = join(folder, name);
    const exists = await access(path).then(
      () => true,
      () => false,
    );
    if (exists) return path;
  }
  return undefined;
}

/** With --outputConfig, mongod checks its options, prints them and ends without starting a server. */
async function hasBuiltInRouter(mongod: string): Promise<boolean> {
  const args = ['--outputConfig', '--configsvr', '--routerPort', '27016', ...BUILT_IN_ROUTER_ARGS];
  try {
    await run(mongod, args, { windowsHide: true });
    return true;
  } catch (error) {
    const { stderr = '', stdout = '' } = error as { stderr?: string; stdout?: string };
    if (/routerPort/i.test(stderr + stdout)) return false;
    throw error;
  }
}

export async function findRouter(mongod: string): Promise<Router> {
  const mongos = await mongosBeside(mongod);
  if (mongos) return { kind: 'mongos', executable: mongos };
  if (await hasBuiltInRouter(mongod)) return { kind: 'built-in' };
  throw new SextantError(
    'PlaygroundFailed',
    `A sharded cluster needs a router. ${mongod} has none built in, and there is no mongos beside it.`,
    { hint: 'Set SEXTANT_MONGOD to a mongod that has a mongos of the same version in its folder.' },
  );
}

async function mongosLingers(executable: string): Promise<boolean> {
  const { stdout } = await run(executable, ['--version'], { windowsHide: true });
  return !/version v4\./.test(stdout);
}

/** Starts a mongos on loopback, and resolves when it accepts connections. */
export async function startMongos(
  executable: string,
  log: string,
  port: number,
  configServers: string,
  args: readonly string[],
): Promise<TetheredProcess> {
  await rm(log, { force: true });
  const allArgs = [
    ...['--bind_ip', LOOPBACK, '--port', String(port), '--configdb', configServers, '--logpath', log, '--quiet'],
    ...(process.platform === 'win32' ? [] : ['--nounixsocket']),
    ...['--setParameter', 'enableTestCommands=1'],
    // From 5.0, a mongos lingers for 15 s after being told to stop. An older one refuses the parameter.
    ...((await mongosLingers(executable))
      ? ['--setParameter', 'mongosShutdownTimeoutMillisForSignaledShutdown=0']
      : []),
    ...args,
  ];
  const router = spawnTethered(executable, allArgs, mongodEnvironment(process.platform, release(), process.env));
  try {
    await waitFor(`mongos to listen on port ${port}`, async () => {
      if (router.running) return acceptsConnections(port);
      const { code, output } = await router.exited;
      throw new Error(`mongos stopped with code ${code}: ${(await lastError(log)) ?? output.trim()} (log: ${log})`);
    });
    return router;
  } catch (error) {
    await router.stop();
    throw error;
  }
}
