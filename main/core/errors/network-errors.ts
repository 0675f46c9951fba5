// This file says why a server could not be reached or selected, as far as the error itself shows.
import { MongoNetworkError, MongoServerSelectionError } from 'mongodb';
import { tlsFix } from '../../../shared/connections/checkup';
import type { ErrorData } from '../../../shared/errors';
import { explainVersion } from './server-version';
import { describeMembers, explainUnsuitable } from './unsuitable-members';

const HANG_UP = /\bclosed\b|ECONNRESET|EPIPE|disconnected before secure/;

/** The first pattern that matches is used. Codes come before words, which a host's name could contain. */
const networkHints: readonly (readonly [pattern: RegExp, hint: string])[] = [
  [
    /query(Srv|Txt) (ENOTFOUND|ENODATA)/,
    'DNS has no MongoDB service record for this name. Check its spelling, or use mongodb:// with the hosts.',
  ],
  [
    /query(Srv|Txt) /,
    'The DNS server gave no usable answer about this name. Check the network and your VPN, or use mongodb:// with the hosts.',
  ],
  [/ENOTFOUND/, 'The host name is not known to DNS. Check its spelling, and your VPN if it is a private name.'],
  [/EAI_AGAIN/, 'The DNS server gave no answer about this name. Check the network, and your VPN.'],
  [/ECONNREFUSED/, 'Nothing listens on that port. Check that the server is running and that the port is right.'],
  [/EHOSTUNREACH|ENETUNREACH/, 'There is no route to that host. Check the address, the network and your VPN.'],
  [
    /Socks5 Authentication|no accepted authentication/i,
    'The proxy refused the login. Check its user name and password under Tunnel.',
  ],
  [/Socks5 proxy rejected.*NotAllowed/, 'The far end of the tunnel is not allowed to forward to this host and port.'],
  [/Socks5 proxy rejected.*ConnectionRefused/, 'Seen from the far end of the tunnel, nothing listens on that port.'],
  [/Socks5 proxy rejected.*(Unreachable|TTLExpired)/, 'The far end of the tunnel cannot find or reach this host.'],
  [/Socks5 proxy rejected/, 'The tunnel or proxy did not make the connection, and gave no reason.'],
  [/invalid Socks5/i, 'What listens on the proxy’s port does not answer as a SOCKS5 proxy.'],
  [/Proxy connection timed out/, 'The tunnel or proxy did not make the connection in time.'],
  [/Invalid message size/, 'What listens on that port does not answer as MongoDB does.'],
  [/wrong.version.number|packet.length.too.long/i, 'What listens on that port does not answer in TLS.'],
  [
    /ETIMEDOUT|\btimed out\b/i,
    'No answer came in time. The host may be down or busy, or a firewall or an IP access list may be in the way.',
  ],
  [HANG_UP, 'The other side closed the connection, and gave no reason.'],
];

const notedCauses = new WeakMap<Error, Partial<ErrorData>>();

/**
 * Returns true if the other side ended the connection or refused its TLS. That has several causes, which the message
 * does not tell apart.
 */
export function isHangUp(message: string): boolean {
  return HANG_UP.test(message) || /SSL routines.*alert|wrong.version.number/i.test(message);
}

export function networkHint(message: string): string | undefined {
  return networkHints.find(([pattern]) => pattern.test(message))?.[1] ?? tlsFix(message);
}

/** The error stays the driver's own, since callers tell errors apart by their class. */
export function noteCause(error: Error, cause: Partial<ErrorData>): void {
  notedCauses.set(error, cause);
}

/** Returns what can be added to the error's own words, which is nothing if the network did not cause it. */
export function describeNetworkError(error: Error): Partial<ErrorData> {
  const known = notedCauses.get(error) ?? explainVersion(error);
  if (known) return known;
  const { code, syscall } = error as NodeJS.ErrnoException;
  const servers = error instanceof MongoServerSelectionError ? [...(error.reason?.servers.values() ?? [])] : [];
  // The driver's message is the first member's error, which misleads when other members answer.
  if (servers.some(({ type }) => type !== 'Unknown'))
    return { ...explainUnsuitable(servers), members: describeMembers(servers) };
  const network =
    error instanceof MongoNetworkError ||
    error instanceof MongoServerSelectionError ||
    code === 'EPIPE' ||
    syscall?.startsWith('query');
  return network ? { hint: networkHint(error.message), transient: true } : {};
}
