import type { UriParts } from '../../shared/connections/uri';
import type { TestResult } from '../../shared/contract/connections';
import { plural } from '../../shared/quantities';
import { closeDriver, openDriver } from '../core/client/open-driver';
import { listDatabases } from '../core/metadata/list-names';
import { operate } from '../core/operations/operation';

interface Hello {
  setName?: string;
  hosts?: string[];
  msg?: string;
}

function describeDeployment({ setName, hosts, msg }: Hello): string {
  if (setName) return `replica set ${setName} with ${plural(hosts?.length ?? 0, 'member')}`;
  return msg === 'isdbgrid' ? 'sharded cluster' : 'standalone server';
}

/** Connects with a client of its own, does what opening the connection would, and disconnects. */
export async function testConnection(parts: UriParts, signal: AbortSignal): Promise<TestResult> {
  const driver = await openDriver(parts, signal);
  try {
    await listDatabases(driver, signal);
    return await operate(driver, { signal }, async ({ db, options }) => {
      const started = performance.now();
      const hello: Hello = await db('admin').command({ hello: 1 }, options);
      const roundTripMs = performance.now() - started;
      const { version, ferretdbVersion, ferretdb } = await db('admin').command({ buildInfo: 1 }, options);
      const ferret: unknown = ferretdbVersion ?? (ferretdb as { version?: string } | undefined)?.version;
      return {
        product: ferret ? 'FerretDB' : 'MongoDB',
        version:
          typeof ferret === 'string' && /\d/.test(ferret) ? ferret : `${ferret ? 'as MongoDB ' : ''}${String(version)}`,
        deployment: describeDeployment(hello),
        roundTripMs,
      };
    });
  } finally {
    await closeDriver(driver);
  }
}
