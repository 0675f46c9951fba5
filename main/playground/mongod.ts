import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { release } from 'node:os';
import { join } from 'node:path';
import { mongodVersion, type MongodVersion } from '../binaries/mongod-version';
import { LOOPBACK } from '../core/child-processes/ports';
import { spawnTethered, type TetheredProcess } from '../core/child-processes/tethered';
import { waitFor } from '../core/child-processes/wait';
import { retryWhileInUse } from '../core/platform/file-in-use';
import { explainMongodExit, mongodEnvironment } from './mongod-platform';
import { shutDownByCommand } from './shut-down';

const VERSION_FILE = 'mongod.version';

export function acceptsConnections(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => resolve(!!socket.destroy()));
    socket.once('error', () => resolve(false));
  });
}

export async function lastError(log: string): Promise<string | undefined> {
  const lines = (await readFile(log, 'utf8').catch(() => '')).split('\n');
  return lines.findLast((line) => /"s":"[EF]"/.test(line))?.replace(/^.*"msg":/, '');
}

/** Returns the id of the process that has this data folder open, or 0. */
export async function pidInLockFile(dir: string): Promise<number> {
  return Number(await readFile(join(dir, 'mongod.lock'), 'utf8').catch(() => '0'));
}

/** Returns the version of the last server that ran on this data folder, if that is known. */
export function versionOfData(dir: string): Promise<string | undefined> {
  return readFile(join(dir, VERSION_FILE), 'utf8').catch(() => undefined);
}

async function startFailure(server: TetheredProcess, log: string): Promise<Error> {
  const { code, output } = await server.exited;
  const logged = await lastError(log);
  const said = logged === undefined ? output.trim() : `${logged} (log: ${log})`;
  const details = [explainMongodExit(process.platform, code), said].filter(Boolean);
  return new Error(`mongod stopped with code ${code}: ${details.join(' ') || 'it gave no reason.'}`);
}

/**
 * Returns the arguments that depend on the system and on the server's version. An unknown version is taken to be new.
 */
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
): Promise<TetheredProcess> {
  const log = join(dir, 'mongod.log');
  await mkdir(dir, { recursive: true, mode: 0o700 });
  await retryWhileInUse(() => rm(log, { force: true }));
  const version = await mongodVersion(executable);
  const allArgs = [
    ...['--bind_ip', LOOPBACK, '--port', String(port), '--dbpath', dir, '--logpath', log, '--quiet'],
    ...['--setParameter', 'enableTestCommands=1'],
    ...['--setParameter', 'diagnosticDataCollectionEnabled=false'],
    ...portableArguments(process.platform, version),
    ...args,
  ];
  const server = spawnTethered(executable, allArgs, mongodEnvironment(process.platform, release(), process.env));
  try {
    await waitFor(`mongod to listen on port ${port}`, async () => {
      if (server.running) return acceptsConnections(port);
      throw await startFailure(server, log);
    });
    if (version) await writeFile(join(dir, VERSION_FILE), version.text);
  } catch (error) {
    await server.stop();
    throw error;
  }
  if (process.platform !== 'win32') return server;
  const keyFile = args.find((_, index) => args[index - 1] === '--keyFile');
  return {
    stdout: server.stdout,
    exited: server.exited,
    get running(): boolean {
      return server.running;
    },
    stop: () => shutDownByCommand(server, port, keyFile),
  };
}
