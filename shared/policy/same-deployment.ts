// A new connection starts with the protection of the saved connections that have a server in common with it.
import { seedsOf } from '../connections/addresses';
import { parseUri } from '../connections/uri';
import type { Protection } from './policy';

export interface KnownConnection {
  id: string;
  name: string;
  /** The connection string, which is empty for the playground. */
  uri: string;
  /** The servers that the connection found when it last connected, by address and by process id. */
  reached: readonly string[];
  policy: Protection;
}

export function serversOf({ uri, reached }: Pick<KnownConnection, 'uri' | 'reached'>): string[] {
  try {
    return [...seedsOf(parseUri(uri)), ...reached];
  } catch {
    return [...reached];
  }
}

export function haveInCommon(servers: readonly string[], others: readonly string[]): boolean {
  return servers.some((server) => others.includes(server));
}

export function isProtected({ readOnly, production, journal }: Protection): boolean {
  return readOnly || production || !journal;
}

export function protectedConnectionsTo(
  servers: readonly string[],
  known: readonly KnownConnection[],
): KnownConnection[] {
  return known.filter((other) => isProtected(other.policy) && haveInCommon(servers, serversOf(other)));
}

/** A journal that is off is the stricter choice: it keeps documents off this computer's disk. */
export function withProtectionOf(sharing: readonly KnownConnection[], own: Protection): Protection {
  const all = [own, ...sharing.map(({ policy }) => policy)];
  return {
    readOnly: all.some(({ readOnly }) => readOnly),
    production: all.some(({ production }) => production),
    journal: all.every(({ journal }) => journal),
  };
}

export function sameProtection(a: Protection, b: Protection): boolean {
  return a.readOnly === b.readOnly && a.production === b.production && a.journal === b.journal;
}

/** Returns text such as "Shop (read-only, production)". */
export function describeSharedProtection(sharing: readonly KnownConnection[]): string {
  const describe = ({ name, policy }: KnownConnection): string => {
    const settings = [
      policy.readOnly && 'read-only',
      policy.production && 'production',
      !policy.journal && 'no journal',
    ];
    return `${name} (${settings.filter(Boolean).join(', ')})`;
  };
  return sharing.map(describe).join(' and ');
}
