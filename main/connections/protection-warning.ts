// The data commands obey no saved connection, so that a script does the same on every machine. They do warn when the
// window protects the same servers.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { UriParts } from '../../shared/connections/uri';
import { policy } from '../../shared/contract/policy';
import {
  describeSharedProtection,
  protectedConnectionsTo,
  type KnownConnection,
} from '../../shared/policy/same-deployment';
import type { Driver } from '../core/client/driver';
import { serversReached } from '../core/client/server-watch';
import { defaultProfileDir } from '../core/storage/profile-dir';
import { reachedFormat } from '../core/storage/reached-servers';

const savedConnections = z.array(z.object({ id: z.string(), name: z.string(), uri: z.string() }));

/** This only reads. The window may have the file open, and a damaged file is for the window to deal with. */
async function readIfValid<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  try {
    return z.object({ data: schema }).parse(JSON.parse(await readFile(path, 'utf8'))).data;
  } catch {
    return undefined;
  }
}

/**
 * Returns the warning to print before a command writes to servers that the window protects, or undefined if it protects
 * none of them.
 */
export async function protectionWarning(
  parts: UriParts,
  driver: Driver,
  profileDir: string = defaultProfileDir(),
): Promise<string | undefined> {
  const connections = (await readIfValid(join(profileDir, 'connections.json'), savedConnections)) ?? [];
  const policies = await readIfValid(join(profileDir, 'policies.json'), z.record(z.string(), policy));
  const reached = await readIfValid(join(profileDir, 'servers.json'), reachedFormat.schema);
  const guarded = connections.flatMap((connection): KnownConnection[] => {
    const own = policies?.[connection.id];
    return own?.readOnly || own?.production
      ? [{ ...connection, policy: own, reached: reached?.[connection.id] ?? [] }]
      : [];
  });
  const sharing = protectedConnectionsTo(serversReached(driver.client, parts), guarded);
  if (sharing.length === 0) return undefined;
  return `This writes to a server that is saved as ${describeSharedProtection(sharing)}. That protection holds only in the window.`;
}
