// The relay is a SOCKS5 server on loopback. That is the only way to hand the driver a tunnel to hosts that it has yet
// to discover.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { limits } from '../../../shared/limits';
import { LOOPBACK } from '../child-processes/ports';

export interface Relay {
  port: number;
  /** The secret is both the user name and the password. It keeps other programs on this computer out of the tunnel. */
  secret: string;
  close(): void;
}

export type Dial = (host: string, port: number) => Promise<Duplex>;

const VERSION = 5;
const PASSWORD_METHOD = 2;
const CONNECT = 1;
const IPV4 = 1;
const NAME = 3;
const failures = { general: 1, notAllowed: 2, hostUnreachable: 4, connectionRefused: 5 };

/** A `Dial` throws this to tell the client why. Any other error reaches it as a general failure. */
export class DialRefused extends Error {
  constructor(readonly reason: keyof typeof failures) {
    super(reason);
  }
}

async function take(socket: Socket, count: number): Promise<Buffer> {
  for (;;) {
    const bytes = count === 0 ? Buffer.of() : (socket.read(count) as Buffer | null);
    if (bytes?.length === count) return bytes;
    if (bytes ?? (socket.readableEnded || socket.destroyed)) throw new Error('The client left.');
    await once(socket, 'readable');
  }
}

async function serve(socket: Socket, secret: string, dial: Dial): Promise<void> {
  const counted = async (): Promise<Buffer> => take(socket, (await take(socket, 1)).readUInt8());
  const isSecret = (given: Buffer): boolean =>
    given.length === secret.length && timingSafeEqual(given, Buffer.from(secret));
  const reply = (status: number): Buffer => Buffer.of(VERSION, status, 0, IPV4, 0, 0, 0, 0, 0, 0);
  if ((await take(socket, 1))[0] !== VERSION || !(await counted()).includes(PASSWORD_METHOD))
    return void socket.end(Buffer.of(VERSION, 0xff));
  socket.write(Buffer.of(VERSION, PASSWORD_METHOD));
  await take(socket, 1);
  if (![await counted(), await counted()].every(isSecret)) return void socket.end(Buffer.of(1, 1));
  socket.write(Buffer.of(1, 0));
  const [, command, , kind] = await take(socket, 4);
  const address = kind === NAME ? await counted() : await take(socket, kind === IPV4 ? 4 : 16);
  const host =
    kind === NAME
      ? address.toString()
      : kind === IPV4
        ? address.join('.')
        : address.toString('hex').replace(/(.{4})(?!$)/g, '$1:');
  const port = (await take(socket, 2)).readUInt16BE();
  if (command !== CONNECT) return void socket.end(reply(failures.notAllowed));
  let far: Duplex;
  try {
    far = await dial(host, port);
  } catch (error) {
    return void socket.end(reply(failures[error instanceof DialRefused ? error.reason : 'general']));
  }
  if (socket.destroyed) return void far.destroy();
  socket.setTimeout(0).write(reply(0));
  far.on('error', () => socket.destroy()).on('close', () => socket.end());
  socket.on('close', () => far.destroy());
  socket.pipe(far).pipe(socket);
}

export async function startRelay(dial: Dial): Promise<Relay> {
  const secret = randomBytes(24).toString('hex');
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
    socket.setTimeout(limits.connectMs * 2, () => socket.destroy());
    serve(socket, secret, dial).catch(() => socket.destroy());
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  const close = (): void => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return { port: (server.address() as AddressInfo).port, secret, close };
}
