// This file normalises the addresses of servers, so that two spellings of one address compare equal.
import { sshOf } from './ssh';
import { optionOf, type UriParts } from './uri';

export const DEFAULT_PORT = 27017;

const THIS_MACHINE = 'localhost';
const LOOPBACK_NAME = /^(localhost|127\.0\.0\.1|0\.0\.0\.0|::ffff:127\.0\.0\.1|[0:]*:0{0,3}1?)$/;

/** The host is returned without the brackets of an IPv6 address. */
export function splitAddress(address: string): { host: string; port: number } {
  const [, host = address, port = DEFAULT_PORT] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(address) ?? [];
  return { host, port: Number(port) };
}

export function joinAddress({ host, port }: { host: string; port: number }): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

function canonicalHost(host: string): string {
  const name = host.toLowerCase().replace(/\.$/, '');
  return LOOPBACK_NAME.test(name) ? THIS_MACHINE : name;
}

/** Behind a tunnel or a proxy, `localhost` is the machine at its far end. */
export function canonicalAddress(address: string, parts: UriParts): string {
  const socketPort = /mongodb-(\d+)\.sock$/.exec(address)?.[1];
  const { host, port } = splitAddress(socketPort ? `${THIS_MACHINE}:${socketPort}` : address.trim());
  const gateway = sshOf(parts)?.host ?? optionOf(parts, 'proxyHost') ?? THIS_MACHINE;
  const name = canonicalHost(host);
  return `${name === THIS_MACHINE ? canonicalHost(gateway) : name}:${port}`;
}

/** Returns the addresses that the connection string itself names. An SRV name counts as a host. */
export function seedsOf(parts: UriParts): string[] {
  return parts.hosts
    .split(',')
    .filter((host) => host.trim() !== '')
    .map((host) => canonicalAddress(host, parts));
}
