import { MongoServerError } from 'mongodb';
import type { CollectionEntry } from '../../shared/contract/catalog';
import type { Target } from '../../shared/contract/common';
import { SextantError } from '../../shared/errors';
import { isSystemDatabase, namespaceOf } from '../../shared/query/target';
import type { Driver } from '../operations/driver';
import { operate } from '../operations/operation';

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
    return names.sort((a, b) => Number(isSystemDatabase(a)) - Number(isSystemDatabase(b)) || compare(a, b));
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

/** The names in the database of a collection to be made. Its own is refused: the server would report success for one with the same options. */
export async function namesBeside(driver: Driver, target: Target, signal: AbortSignal): Promise<string[]> {
  const names = (await listCollections(driver, target.database, signal)).map(({ name }) => name);
  if (names.includes(target.collection))
    throw new SextantError('CollectionExists', `${namespaceOf(target)} exists already.`);
  return names;
}
