import { readFile, stat } from 'node:fs/promises';
import { seedsOf } from '../../shared/connections/addresses';
import { readConnections, writeConnections } from '../../shared/connections/exchange';
import { splitSecrets } from '../../shared/connections/secrets';
import { formatUri, parseUri } from '../../shared/connections/uri';
import type { ConnectionImportResult } from '../../shared/contract/connections';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { protectedConnectionsTo, sameProtection, withProtectionOf } from '../../shared/policy/same-deployment';
import type { Connections } from '../core/connections/connections';
import { writeWholeFile } from '../core/files/whole-file';
import { saveConnection } from './saving';

export async function exportConnectionFile({ saved, policies }: Connections, path: string): Promise<number> {
  const all = saved.file.value.map(({ id, name, color, uri, secretNames: asks }) => {
    const { readOnly, production } = policies.of(id);
    return { name, color, uri, asks, readOnly, production };
  });
  await writeWholeFile(path, [writeConnections(all)]);
  return all.length;
}

/** This connects to nothing, and changes no connection that is already saved. */
export async function importConnectionFile(into: Connections, path: string): Promise<ConnectionImportResult> {
  if ((await stat(path)).size > limits.documentBytes)
    throw new SextantError('UnreadableFile', 'This file is too large to be one of connections.');
  const { connections, problems } = readConnections(await readFile(path, 'utf8'));
  const result: ConnectionImportResult = { added: 0, known: 0, problems };
  // The file's own entries may differ from each other on purpose, so they inherit protection only from connections that
  // were saved before.
  const savedBefore = into.sharedServers.known();
  for (const { readOnly, production, ...connection } of connections) {
    const parts = parseUri(connection.uri);
    const open = formatUri(splitSecrets(parts).open);
    if (into.saved.file.value.some(({ name, uri }) => name === connection.name && uri === open)) {
      result.known++;
      continue;
    }
    const own = { readOnly, production, journal: true };
    const protection = withProtectionOf(protectedConnectionsTo(seedsOf(parts), savedBefore), own);
    await saveConnection(into, { ...connection, remember: true }, protection);
    result.added++;
    if (!sameProtection(protection, own)) result.inherited = (result.inherited ?? 0) + 1;
  }
  return result;
}
