// This file saves a connection together with its protection, so that neither is ever stored without the other.
import { randomUUID } from 'node:crypto';
import { seedsOf } from '../../shared/connections/addresses';
import { namesOf, splitSecrets } from '../../shared/connections/secrets';
import { formatUri, parseUri, type UriParts } from '../../shared/connections/uri';
import type { Launch } from '../../shared/contract/launch';
import { limits } from '../../shared/limits';
import type { Protection } from '../../shared/policy/policy';
import { haveInCommon, protectedConnectionsTo, serversOf, withProtectionOf } from '../../shared/policy/same-deployment';
import type { Connections } from '../core/connections/connections';
import type { ConnectionEdit } from '../core/connections/saved-connections';

function strictness({ readOnly, production }: Protection): number {
  return Number(readOnly) * 2 + Number(production);
}

/**
 * `chosen` is a protection that the user has seen. Without one, a connection to new servers inherits that of the other
 * connections to them.
 */
export async function saveConnection(
  connections: Connections,
  edit: ConnectionEdit,
  chosen?: Protection,
): Promise<string> {
  const { saved, policies, sharedServers } = connections;
  const id = edit.id ?? randomUUID();
  const seeds = seedsOf(parseUri(edit.uri));
  const earlier =
    edit.id === undefined ? [] : serversOf({ uri: saved.get(id).uri, reached: sharedServers.reachedBy(id) });
  const hasNewServers = !haveInCommon(seeds, earlier);
  const inherited = hasNewServers && !chosen ? protectedConnectionsTo(seeds, sharedServers.known()) : [];
  const before = withProtectionOf([], policies.of(id));
  const isLoosened = chosen !== undefined && strictness(chosen) < strictness(before);
  // An open client stays with the old servers, for which the looser protection was not meant.
  if (edit.id !== undefined && hasNewServers && isLoosened) await connections.disconnect(id);
  // The protection goes first: a connection that was stored without it would be writable.
  await policies.protect(id, chosen ?? withProtectionOf(inherited, before));
  try {
    await saved.save(edit, id);
  } catch (error) {
    const takenBack = edit.id === undefined ? policies.remove(id) : policies.protect(id, before);
    await takenBack.catch(() => undefined);
    throw error;
  }
  if (hasNewServers) await sharedServers.markNeverConnected(id);
  if (inherited.length > 0) sharedServers.addNotice(id, inherited);
  else sharedServers.dropNotice(id);
  return id;
}

/** Names a connection after its first host, and adds whatever it takes to make the name unique. */
function freeName({ hosts, database }: UriParts, taken: readonly string[]): string {
  const [host = ''] = hosts.split(',');
  const withSuffix = (suffix: string): string => host.slice(0, limits.nameChars - suffix.length) + suffix;
  const numbered = taken.map((_, index) => withSuffix(` (${index + 2})`));
  const withDatabase = database ? [`${host}/${database}`.slice(0, limits.nameChars)] : [];
  return [withSuffix(''), ...withDatabase, ...numbered].find((name) => !taken.includes(name)) ?? host;
}

/**
 * A string from the command line becomes a saved connection, so that its tabs can come back. Its secrets are used once
 * and not kept. Of several connections that have this very string, it opens the best protected.
 */
export async function adoptUri(
  connections: Connections,
  uri: string,
): Promise<Pick<Launch, 'connectionId' | 'secrets'>> {
  const parts = parseUri(uri);
  const { open, secrets } = splitSecrets(parts);
  const known = connections.sharedServers.known();
  const [same] = known
    .filter((connection) => connection.uri === formatUri(open))
    .sort((a, b) => strictness(b.policy) - strictness(a.policy));
  const name = freeName(
    parts,
    known.map((connection) => connection.name),
  );
  const edit: ConnectionEdit = { name, color: 'blue', uri: formatUri(parts), remember: false };
  const connectionId = same?.id ?? (await saveConnection(connections, edit));
  return { connectionId, secrets: namesOf(secrets).length > 0 ? secrets : undefined };
}
