import { MongoServerError } from 'mongodb';
import type { CollectionEntry } from '../../shared/contract/catalog';
import type { Driver } from '../operations/driver';
import { operate } from '../operations/operation';

const SYSTEM_DATABASES = new Set(['admin', 'config', 'local']);
const { compare } = new Intl.Collator('en', { numeric: true });

/** Names only, which needs no privilege beyond access to the database. The server's own come last. */
export function listDatabases(driver: Driver, signal: AbortSignal): Promise<string[]> {
  return operate(driver, { signal }, async ({ db, options }) => {
    let names: string[];
    try {
      const { databases } = await db('admin')
        .admin()
        .listDatabases({ ...options, nameOnly: true, authorizedDatabases: true });
      names = databases.map(({ name }) => name);
    } catch (error) {
      // Some compatible servers refuse even this to a limited account. The URI's own database still opens.
      const refused =
        error instanceof MongoServerError && error.codeName === 'Unauthorized' && driver.client.options.credentials;
      if (!refused) throw error;
      names = [driver.client.options.dbName];
    }
    return names.sort((a, b) => Number(SYSTEM_DATABASES.has(a)) - Number(SYSTEM_DATABASES.has(b)) || compare(a, b));
  });
}

/** One command, however many collections there are. */
export function listCollections(driver: Driver, database: string, signal: AbortSignal): Promise<CollectionEntry[]> {
  return operate(driver, { signal }, async ({ db, options }) => {
    const found = await db(database)
      .listCollections({}, { ...options, nameOnly: true, authorizedCollections: true })
      .toArray();
    const isSystem = ({ name }: CollectionEntry): number => Number(name.startsWith('system.'));
    return found
      .map(({ name, type }): CollectionEntry => ({
        name,
        kind: type === 'view' || type === 'timeseries' ? type : 'collection',
      }))
      .sort((a, b) => isSystem(a) - isSystem(b) || compare(a.name, b.name));
  });
}
