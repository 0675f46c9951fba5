import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Starts a loopback relay that can delay or rewrite what the server sends, and keeps what the client sent. */
export async function startProxy(targetPort: number, { delayMs = 0, rewrite = (chunk: Buffer) => chunk } = {}) {
  const sockets = new Set();
  const sent: Buffer[] = [];
  const server = createServer((near) => {
    const far = connect(targetPort, '127.0.0.1');
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(socket);
      socket.on('error', () => undefined).on('close', () => other.destroy());
    }
    near.on('data', (chunk) => sent.push(chunk) && far.write(chunk));
    far.on('data', (chunk) => setTimeout(() => near.write(rewrite(chunk)), delayMs));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${server.address().port}`,
    connections: () => sockets.size / 2,
    timesSent: (word: string) => Buffer.concat(sent).toString('latin1').split(word).length - 1,
    stop: () => {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
