import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { connect } from 'node:net';
import { LOOPBACK } from '../processes/ports';
import { spawnTethered, type Tethered } from '../processes/tethered';
import { waitFor } from '../processes/wait';
import { mongodVersion, type MongodVersion } from '../runtimes/mongod-version';

function accepts(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => resolve(!!socket.destroy()));
    socket.once('error', () => resolve(false));
  });
}

async function lastError(log: string): Promise<string | undefined> {
  const lines = (await readFile(log, 'utf8').catch(() => '')).split('\n');
  return lines.findLast((line) => /"s":"[EF]"/.test(line))?.replace(/^.*"msg":/, '');
}

/** The id of the process that has this data folder open, or 0. */
export async function lockHolder(dir: string): Promise<number> {
  return Number(await readFile(join(dir, 'mongod.lock'), 'utf8').catch(() => '0'));
}

/** The arguments that depend on the system and on the server's version. An unknown version is taken to be new. */
export function portableArguments(platform: NodeJS.Platform, version: MongodVersion | undefined): string[] {
  // From 5.0, a replica set member lingers for 15 s after being told to stop. Older servers refuse the parameter.
  const lingers = version === undefined || version.major >= 5;
  return [
    ...(platform === 'win32' ? [] : ['--nounixsocket']),
    ...(lingers ? ['--setParameter', 'shutdownTimeoutMillisForSignaledShutdown=0'] : []),
  ];
}

/** Starts a server on loopback, and resolves when it accepts connections. */
export async function startMongod(
  executable: string,
  dir: string,
  port: number,
  args: readonly string[] = [],
): Promise<Tethered> {
  const log = join(dir, 'mongod.log');
  await mkdir(dir, { recursive: true, mode: 0o700 });
  await rm(log, { force: true });
  const server = spawnTethered(executable, [
    ...['--bind_ip', LOOPBACK, '--port', String(port), '--dbpath', dir, '--logpath', log, '--quiet'],
    ...['--setParameter', 'enableTestCommands=1'],
    ...['--setParameter', 'diagnosticDataCollectionEnabled=false'],
    ...portableArguments(process.platform, await mongodVersion(executable)),
    ...args,
  ]);
  try {
    await waitFor(`mongod to listen on port ${port}`, async () => {
      if (server.running) return accepts(port);
      const { code, output } = await server.exited;
      throw new Error(`mongod stopped with code ${code}: ${(await lastError(log)) ?? output.trim()} (log: ${log})`);
    });
    return server;
  } catch (error) {
    await server.stop();
    throw error;
  }
}
