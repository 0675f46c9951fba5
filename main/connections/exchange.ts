import { readFile, stat } from 'node:fs/promises';
import { readConnections, writeConnections } from '../../shared/connections/exchange';
import { splitSecrets } from '../../shared/connections/secrets';
import { formatUri, parseUri } from '../../shared/connections/uri';
import type { Imported } from '../../shared/contract/connections';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { writeWholeFile } from '../jobs/whole-file';
import type { Connections } from './connections';

export async function exportConnections({ saved, policies }: Connections, path: string): Promise<number> {
  const all = saved.file.value.map(({ id, name, color, uri, secretNames: asks }) => {
    const { readOnly, production } = policies.of(id);
    return { name, color, uri, asks, readOnly, production };
  });
  await writeWholeFile(path, [writeConnections(all)]);
  return all.length;
}

/** Nothing is connected to, and nothing that is saved already is changed. */
export async function importConnections({ saved, policies }: Connections, path: string): Promise<Imported> {
  if ((await stat(path)).size > limits.documentBytes)
    throw new SextantError('UnreadableFile', 'This file is too large to be one of connections.');
  const { connections, problems } = readConnections(await readFile(path, 'utf8'));
  const result: Imported = { added: 0, known: 0, problems };
  for (const { readOnly, production, ...connection } of connections) {
    const open = formatUri(splitSecrets(parseUri(connection.uri)).open);
    if (saved.file.value.some(({ name, uri }) => name === connection.name && uri === open)) result.known++;
    else {
      await policies.change(await saved.save({ ...connection, remember: true }), { readOnly, production });
      result.added++;
    }
  }
  return result;
}
