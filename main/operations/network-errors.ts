// Says why a server could not be reached or selected.
import { MongoNetworkError, MongoServerSelectionError, type ServerDescription } from 'mongodb';
import { tlsFix } from '../../shared/connections/checkup';
import type { ErrorData } from '../../shared/errors';

const networkHints: readonly (readonly [pattern: RegExp, hint: string])[] = [
  [
    /Socks5 Authentication|no accepted authentication/i,
    'The proxy refused the login. Check its user name and password under Tunnel.',
  ],
  [/Socks5 proxy rejected/, 'The far end of the tunnel cannot reach this host and port, or may not forward to it.'],
  [
    /querySrv|queryTxt/,
    'DNS has no MongoDB service record for this name. Check its spelling, or use mongodb:// with the hosts.',
  ],
  [
    /ENOTFOUND|EAI_AGAIN/,
    'The host name is not known to DNS. Check its spelling, and your VPN if it is a private name.',
  ],
  [/ECONNREFUSED/, 'Nothing listens on that port. Check that the server is running and that the port is right.'],
  [/\bSSL\b|\bTLS\b/, 'The TLS handshake failed. If the server does not use TLS, turn it off.'],
  [
    /ETIMEDOUT|timed out|EHOSTUNREACH|ENETUNREACH/,
    'The host did not answer. A firewall or an IP access list may be in the way.',
  ],
  [/closed|ECONNRESET|EPIPE/, 'The server closed the connection. It may have stopped, or it may require TLS.'],
  [/Invalid message size/, 'What listens on that port is not MongoDB.'],
];

export const NO_SUITABLE_MEMBER = {
  message: 'No member suits the read preference: there may be no primary.',
  hint: 'An election may be under way, or most members may be down. Another read preference, or a direct connection, reads meanwhile.',
  transient: true,
};

export function describeMembers(servers: readonly ServerDescription[]): NonNullable<ErrorData['members']> {
  return servers.map(({ address, error, type }) => ({
    address,
    problem: error?.message ?? (type === 'Unknown' ? 'timed out' : `answers as ${type}`),
  }));
}

export function networkHint(message: string): string | undefined {
  return tlsFix(message) ?? networkHints.find(([pattern]) => pattern.test(message))?.[1];
}

/** Returns what can be added to the error's own words, which is nothing if the network did not cause it. */
export function describeNetworkError(error: Error): Partial<ErrorData> {
  const { code, syscall } = error as NodeJS.ErrnoException;
  const servers = error instanceof MongoServerSelectionError ? [...(error.reason?.servers.values() ?? [])] : [];
  // The driver's message is the first member's error, which misleads when other members answer.
  if (servers.some(({ type }) => type !== 'Unknown'))
    return { ...NO_SUITABLE_MEMBER, members: describeMembers(servers) };
  const network =
    error instanceof MongoNetworkError ||
    error instanceof MongoServerSelectionError ||
    code === 'EPIPE' ||
    syscall?.startsWith('query');
  return network ? { hint: networkHint(error.message), transient: true } : {};
}
