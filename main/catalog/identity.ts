// Reads what identifies a collection and its documents.
import type { CollationOptions, Document, UUID } from 'mongodb';
import type { Target } from '../../shared/contract/common';
import { isAtLeast, isCompatibleServer, type ServerFacts } from '../../shared/deployment/capabilities';
import { namespaceOf } from '../../shared/query/target';
import { capabilitiesOf } from '../deployment/capabilities';
import type { Driver } from '../operations/driver';
import { operate, type Scope } from '../operations/operation';
import { ifAvailable } from '../operations/refusals';

export interface ListedCollection {
  name: string;
  type?: string;
  options?: { capped?: boolean; size?: number; max?: number; collation?: CollationOptions; viewOn?: string };
  info?: { uuid?: UUID };
}

interface ShardingEntry {
  _id: string;
  key?: Document;
  /** MongoDB 4.4 keeps the entry of a collection that has been dropped. */
  dropped?: boolean;
  /** A collection that has been moved to another shard has an entry, although it is not sharded. */
  unsplittable?: boolean;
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

/** Returns the name that the collection with this UUID now has in the database, if it is still there. */
export async function nameOfUuid(scope: Scope, database: string, uuid: string): Promise<string | undefined> {
  const all = await ifAvailable(list(scope, database, {}));
  return all?.find((listed) => uuidOf(listed) === uuid)?.name;
}

/** An account that may not read the `config` database can still ask a recent server about its own collections. */
async function shardKeyFromCatalog({ db, options }: Scope, target: Target): Promise<Document | undefined> {
  const pipeline = [{ $listClusterCatalog: {} }, { $match: { ns: namespaceOf(target) } }];
  const found = await ifAvailable(db(target.database).aggregate<{ shardKey?: Document }>(pipeline, options).toArray());
  return found && (found[0]?.shardKey ?? {});
}

/** Returns the paths of the shard key, none for an unsharded collection, and undefined if the account may not know. */
export async function readShardKey(scope: Scope, server: ServerFacts, target: Target): Promise<string[] | undefined> {
  if (server.topology !== 'sharded') return [];
  const collections = scope.db('config').collection<ShardingEntry>('collections');
  const entry = await ifAvailable(collections.findOne({ _id: namespaceOf(target) }, scope.options));
  if (entry !== undefined) return entry?.dropped || entry?.unsplittable ? [] : Object.keys(entry?.key ?? {});
  if (isCompatibleServer(server) || !isAtLeast(server.version, '8.0.10')) return undefined;
  const key = await shardKeyFromCatalog(scope, target);
  return key && Object.keys(key);
}

/** This is `readShardKey` as an operation of its own. It sends nothing unless the deployment is sharded. */
export async function shardKeyOf(driver: Driver, target: Target, signal: AbortSignal): Promise<string[] | undefined> {
  const { server } = await capabilitiesOf(driver);
  if (server.topology !== 'sharded') return [];
  return operate(driver, { signal, fromPrimary: true }, (scope) => readShardKey(scope, server, target));
}
