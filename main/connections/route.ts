import { sshOf, withoutSsh } from '../../shared/connections/ssh';
import { withOption, type UriParts } from '../../shared/connections/uri';
import { LOOPBACK } from '../processes/ports';

export interface Route {
  /** What a driver is given. With a tunnel, they name it as a proxy. */
  parts: UriParts;
  close(): void;
}

export async function openRoute(parts: UriParts, signal: AbortSignal): Promise<Route> {
  const ssh = sshOf(parts);
  if (!ssh) return { parts, close: () => undefined };
  const tunnel = await (await import('./ssh-tunnel')).openTunnel(ssh, signal);
  const proxy = {
    proxyHost: LOOPBACK,
    proxyPort: String(tunnel.port),
    proxyUsername: tunnel.secret,
    proxyPassword: tunnel.secret,
  };
  return {
    parts: Object.entries(proxy).reduce((all, [name, value]) => withOption(all, name, value), withoutSsh(parts)),
    close: () => tunnel.close(),
  };
}
