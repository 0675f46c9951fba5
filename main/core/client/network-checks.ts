// This file checks the steps of connecting that come before MongoDB's own protocol.
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { splitAddress } from '../../../shared/connections/addresses';
import type { CheckStep } from '../../../shared/connections/checkup';
import { optionOf, type UriParts } from '../../../shared/connections/uri';
import { messageOf } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { formatDuration } from '../../../shared/quantities';
import { SOCKS_PORT } from './route';

export const passed = (detail: string): CheckStep => ({ state: 'ok', detail });
export const skipped = (detail: string): CheckStep => ({ state: 'skipped', detail });
export const failed = (cause: unknown): CheckStep => ({
  state: 'failed',
  detail: messageOf(cause) || String((cause as NodeJS.ErrnoException).code),
});

/** `route` says whether a proxy is in between. */
export async function dial(address: string, route: UriParts | undefined): Promise<Socket> {
  const destination = splitAddress(address);
  const proxyHost = route && optionOf(route, 'proxyHost');
  if (route && proxyHost) {
    const [port = SOCKS_PORT, userId, password] = ['proxyPort', 'proxyUsername', 'proxyPassword'].map((name) =>
      optionOf(route, name),
    );
    const { SocksClient } = await import('socks');
    const proxy = { host: proxyHost, port: Number(port), type: 5 as const, userId, password };
    return (
      await SocksClient.createConnection({ command: 'connect', destination, proxy, timeout: limits.connectMs })
    ).socket.on('error', () => undefined);
  }
  const socket = address.endsWith('.sock') ? connect(decodeURIComponent(address)) : connect(destination);
  socket
    .on('error', () => undefined)
    .setTimeout(limits.connectMs, () =>
      socket.destroy(new Error(`The connection timed out after ${formatDuration(limits.connectMs)}.`)),
    );
  await once(socket, 'connect');
  return socket;
}

export async function checkName(address: string, route?: UriParts): Promise<CheckStep> {
  const { host } = splitAddress(address);
  if (isIP(host) || address.endsWith('.sock')) return skipped('It is an address already.');
  if (route && optionOf(route, 'proxyHost')) return skipped('The far end of the tunnel looks it up.');
  return lookup(host, { all: true }).then((found) => passed(found.map((one) => one.address).join(', ')), failed);
}

export function checkPort(address: string, route?: UriParts): Promise<CheckStep> {
  const started = performance.now();
  return dial(address, route).then(
    (socket) => socket.destroy() && passed(`It answered in ${formatDuration(performance.now() - started)}.`),
    failed,
  );
}
