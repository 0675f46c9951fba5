// This file finds a collection by its name or its UUID, as far as the account may.
import type { CollationOptions, Document, UUID } from 'mongodb';
import type { Target } from '../../../shared/query/target';
import { ifAvailable } from '../errors/refusals';
import type { Scope } from '../operations/operation';

export interface ListedCollection {
  name: string;
  type?: string;
  options?: { capped?: boolean; size?: number; max?: number; collation?: CollationOptions; viewOn?: string };
  info?: { uuid?: UUID };
}

function list({ db, options }: Scope, database: string, filter: Document, more = {}): Promise<ListedCollection[]> {
  return db(database)
    .listCollections<ListedCollection>(filter, { ...options, ...more })
    .toArray();
}

/**
 * Returns the collection's entry, `missing` if there is none, and `hidden` if the server will not say. A limited
 * account gets an entry with only the name and the type.
 */
export async function listCollection(scope: Scope, target: Target): Promise<ListedCollection | 'missing' | 'hidden'> {
  const filter = { name: target.collection };
  const found =
    (await ifAvailable(list(scope, target.database, filter))) ??
    (await ifAvailable(list(scope, target.database, filter, { nameOnly: true, authorizedCollections: true })));
  return found ? (found[0] ?? 'missing') : 'hidden';
}

export function uuidOf({ info }: ListedCollection): string | undefined {
  return info?.uuid?.toString('hex');
}

export async function readCollectionUuid(scope: Scope, target: Target): Promise<string | undefined> {
  const listed = await listCollection(scope, target);
  return typeof listed === 'string' ? undefined : uuidOf(listed);
}

/** Returns the name that the collection with this UUID now has in the database, if it is still there. */
export async function nameOfUuid(scope: Scope, database: string, uuid: string): Promise<string | undefined> {
  const all = await ifAvailable(list(scope, database, {}));
  return all?.find((listed) => uuidOf(listed) === uuid)?.name;
}
