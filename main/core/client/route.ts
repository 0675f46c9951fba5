import type { X509Certificate } from 'node:crypto';
import { sshOf, withoutSsh } from '../../../shared/connections/ssh';
import { withOption, type UriParts } from '../../../shared/connections/uri';
import type { ErrorData } from '../../../shared/errors';
import { LOOPBACK } from '../child-processes/ports';

export const SOCKS_PORT = 1080;

export interface Route {
  /** The connection string that a driver is given. With a tunnel, it names the tunnel as a proxy. */
  parts: UriParts;
  /** The certificate that the client shows to the servers. */
  clientCertificate?: X509Certificate;
  /** Says why the tunnel leads nowhere just now, if it does not work. */
  problem(): ErrorData | undefined;
  close(): void;
}

export async function openRoute(parts: UriParts, signal: AbortSignal): Promise<Route> {
  const ssh = sshOf(parts);
  if (!ssh) return { parts, problem: () => undefined, close: () => undefined };
  const tunnel = await (await import('../ssh/tunnel')).openTunnel(ssh, signal);
  const proxy = {
    proxyHost: LOOPBACK,
    proxyPort: String(tunnel.port),
    proxyUsername: tunnel.secret,
    proxyPassword: tunnel.secret,
  };
  return {
    parts: Object.entries(proxy).reduce((all, [name, value]) => withOption(all, name, value), withoutSsh(parts)),
    problem: () => tunnel.problem(),
    close: () => tunnel.close(),
  };
}
