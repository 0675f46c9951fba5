import { readFile } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { MongoClient } from 'mongodb';
import { LOOPBACK } from '../core/child-processes/ports';
import type { TetheredProcess } from '../core/child-processes/tethered';

const CONNECT_MS = 1_000;
const SHUTDOWN_MS = 8_000;

/** Returns false if the server cannot be asked, as when it wants TLS or a user's login. */
async function askToShutDown(port: number, keyFile: string | undefined): Promise<boolean> {
  const key = keyFile && (await readFile(keyFile, 'utf8'));
  const client = new MongoClient(`mongodb://${LOOPBACK}:${port}`, {
    directConnection: true,
    serverSelectionTimeoutMS: CONNECT_MS,
    socketTimeoutMS: SHUTDOWN_MS,
    ...(key ? { auth: { username: '__system', password: key }, authSource: 'local' } : {}),
  });
  try {
    await client.connect();
    await client.db('admin').command({ shutdown: 1, force: true, timeoutSecs: 0 });
    return true;
  } catch (error) {
    // A server that obeys closes the connection without an answer.
    return (error as Error).name === 'MongoNetworkError';
  } finally {
    await client.close();
  }
}

/** Windows has no signal that asks a process to stop, and a killed mongod loses its last writes. So it is sent a command first. */
export async function shutDownByCommand(
  server: TetheredProcess,
  port: number,
  keyFile: string | undefined,
): Promise<void> {
  const obeys = server.running && (await askToShutDown(port, keyFile).catch(() => false));
  if (obeys) await Promise.race([server.exited, delay(SHUTDOWN_MS, undefined, { ref: false })]);
  await server.stop();
}
