import type { ListCollectionsOptions, ListDatabasesOptions } from 'mongodb';
import type { Privilege } from '../../../shared/capabilities/privileges';
import type { CollectionEntry } from '../../../shared/contract/catalog';
import { SextantError } from '../../../shared/errors';
import { isSystemDatabase, namespaceOf, type Target } from '../../../shared/query/target';
import type { Driver } from '../client/driver';
import { isNotAllowed, isUnsupported } from '../errors/refusals';
import { operate } from '../operations/operation';
import { capabilitiesOf } from './capabilities';

const { compare } = new Intl.Collator('en', { numeric: true });

/** A hosted service may refuse an option that it does not know, so each way of asking is tried in turn. */
async function firstAnswer<T>(
  ways: readonly (() => Promise<T>)[],
  lastResort: () => Promise<T | undefined>,
): Promise<T> {
  let refusal: unknown;
  for (const ask of ways) {
    try {
      return await ask();
    } catch (error) {
      if (!isNotAllowed(error) && !isUnsupported(error)) throw error;
      refusal ??= error;
    }
  }
  const answer = await lastResort();
  if (answer === undefined) throw refusal;
  return answer;
}

/** The account's roles name databases and collections even where it may not list them. */
async function grantedResources(driver: Driver): Promise<Privilege['resource'][]> {
  const { privileges = [] } = await capabilitiesOf(driver);
  return privileges.map(({ resource }) => resource);
}

/**
 * Lists only the names, which needs no privilege beyond access to the database. The server's own databases come last.
 */
export function listDatabases(driver: Driver, signal: AbortSignal): Promise<string[]> {
  return operate(driver, { signal }, async ({ db, options }) => {
    const ask = (more: ListDatabasesOptions) => async (): Promise<string[]> => {
      const { databases } = await db('admin')
        .admin()
        .listDatabases({ ...options, nameOnly: true, ...more });
      return databases.map(({ name }) => name);
    };
    const names = await firstAnswer([ask({ authorizedDatabases: true }), ask({})], async () => {
      const { credentials, dbName } = driver.client.options;
      // Without a login, the refusal says that one is needed.
      if (!credentials) return undefined;
      const granted = (await grantedResources(driver)).flatMap(({ db: name }) => name || []);
      return [...new Set([dbName, ...granted])];
    });
    return names.sort((a, b) => Number(isSystemDatabase(a)) - Number(isSystemDatabase(b)) || compare(a, b));
  });
}

/** This sends one command, however many collections there are. */
export function listCollections(driver: Driver, database: string, signal: AbortSignal): Promise<CollectionEntry[]> {
  return operate(driver, { signal }, async ({ db, options }) => {
    const ask = (more: ListCollectionsOptions) => (): Promise<{ name: string; type?: string }[]> =>
      db(database)
        .listCollections({}, { ...options, nameOnly: true, ...more })
        .toArray();
    const found = await firstAnswer<{ name: string; type?: string }[]>(
      [ask({ authorizedCollections: true }), ask({})],
      async () => {
        const granted = (await grantedResources(driver)).filter(({ db: name }) => name === database);
        const names = new Set(
          granted.flatMap(({ collection }) => (collection?.startsWith('system.') ? [] : collection || [])),
        );
        return names.size > 0 ? Array.from(names, (name) => ({ name })) : undefined;
      },
    );
    const isSystem = ({ name }: CollectionEntry): number => Number(name.startsWith('system.'));
    return found
      .map(({ name, type }): CollectionEntry => ({
        name,
        kind: type === 'view' || type === 'timeseries' ? type : 'collection',
      }))
      .sort((a, b) => isSystem(a) - isSystem(b) || compare(a.name, b.name));
  });
}

/**
 * Returns the names in the database of a collection that is about to be made. It throws if the collection exists,
 * because the server would report success for one with the same options.
 */
export async function listNamesUnlessTaken(driver: Driver, target: Target, signal: AbortSignal): Promise<string[]> {
  const names = (await listCollections(driver, target.database, signal)).map(({ name }) => name);
  if (names.includes(target.collection))
    throw new SextantError('CollectionExists', `${namespaceOf(target)} exists already.`);
  return names;
}
