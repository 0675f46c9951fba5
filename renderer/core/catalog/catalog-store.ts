// This store holds the databases and collections of each open connection, and which of them are unfolded.
import { useEffect } from 'react';
import { create } from 'zustand';
import type { CollectionEntry } from '../../../shared/contract/catalog';
import { errorData, type ErrorData } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { call } from '../../ipc';
import { isOpen, onStateChange, useConnections } from '../connections/connection-store';
import { onDataChange } from '../data-changes/data-changes';

/** Neither field is set while the first answer is on its way. */
export interface Listing<T> {
  items?: T[];
  error?: ErrorData;
}

export interface Catalog {
  databases: ReadonlyMap<string, Listing<string>>;
  /** Each listing is under its `databaseKey`. */
  collections: ReadonlyMap<string, Listing<CollectionEntry>>;
  /** The ids of the unfolded connections, and the keys of the unfolded databases. */
  expanded: ReadonlySet<string>;
}

const PARALLEL_LISTINGS = 4;

export const useCatalog = create<Catalog>(() => ({
  databases: new Map(),
  collections: new Map(),
  expanded: new Set(),
}));

export function databaseKey(connectionId: string, database: string): string {
  return `${connectionId}/${database}`;
}

export function collectionsOf(connectionId: string, database: string): CollectionEntry[] | undefined {
  return useCatalog.getState().collections.get(databaseKey(connectionId, database))?.items;
}

export function useCollections(connectionId: string, database: string): CollectionEntry[] | undefined {
  const key = databaseKey(connectionId, database);
  const unlisted = useCatalog(
    ({ databases, collections }) => !collections.has(key) && databases.get(connectionId)?.items?.includes(database),
  );
  useEffect(() => void (unlisted && loadCollections(connectionId, database)), [unlisted, connectionId, database]);
  return useCatalog(({ collections }) => collections.get(key)?.items);
}

/** A GridFS bucket is a pair of collections. */
export function bucketsOf(collections: readonly CollectionEntry[] = []): string[] {
  const names = new Set(collections.map(({ name }) => name));
  return [...names]
    .flatMap((name) => /^(.+)\.files$/s.exec(name)?.[1] ?? [])
    .filter((bucket) => names.has(`${bucket}.chunks`));
}

async function load<T>(
  read: () => Listing<T> | undefined,
  write: (listing: Listing<T>) => void,
  fetch: () => Promise<T[]>,
): Promise<void> {
  const pending = { items: read()?.items };
  write(pending);
  const listing = await fetch().then(
    (items) => ({ items }),
    (error: unknown) => ({ error: errorData(error) }),
  );
  // A refresh or a disconnection may have overtaken this answer.
  if (read() === pending) write(listing);
}

export function loadCollections(connectionId: string, database: string): Promise<void> {
  const key = databaseKey(connectionId, database);
  return load(
    () => useCatalog.getState().collections.get(key),
    (listing) => useCatalog.setState(({ collections }) => ({ collections: new Map(collections).set(key, listing) })),
    () => call('catalog.collections', { connectionId, database }),
  );
}

/** Lists the databases, and the collections of all of them if they are few, or else of those already in use. */
export async function refreshCatalog(connectionId: string): Promise<void> {
  await load(
    () => useCatalog.getState().databases.get(connectionId),
    (listing) => useCatalog.setState(({ databases }) => ({ databases: new Map(databases).set(connectionId, listing) })),
    () => call('catalog.databases', { connectionId }),
  );
  const { databases, expanded, collections } = useCatalog.getState();
  const few = (databases.get(connectionId)?.items?.length ?? 0) <= limits.eagerDatabases;
  await loadWhere([connectionId], (key) => few || expanded.has(key) || collections.has(key));
}

async function loadWhere(connectionIds: readonly string[], wanted: (key: string) => boolean): Promise<void> {
  const { databases } = useCatalog.getState();
  const queue = connectionIds.flatMap((id) => (databases.get(id)?.items ?? []).map((name) => [id, name] as const));
  const work = async (): Promise<void> => {
    for (let next = queue.shift(); next; next = queue.shift())
      if (wanted(databaseKey(...next))) await loadCollections(...next);
  };
  await Promise.all(Array.from({ length: PARALLEL_LISTINGS }, work));
}

/** A search needs the names in every database, so this lists them all. */
export function loadAllCollections(): void {
  const open = useConnections.getState().connections.filter(isOpen);
  void loadWhere(
    open.map(({ id }) => id),
    (key) => !useCatalog.getState().collections.has(key),
  );
}

export function setExpanded(key: string, open: boolean): void {
  if (useCatalog.getState().expanded.has(key) === open) return;
  const expanded = new Set(useCatalog.getState().expanded);
  if (open) expanded.add(key);
  else expanded.delete(key);
  useCatalog.setState({ expanded });
}

export function setDatabaseExpanded(connectionId: string, database: string, open: boolean): void {
  if (open && useCatalog.getState().databases.has(connectionId)) void loadCollections(connectionId, database);
  setExpanded(databaseKey(connectionId, database), open);
}

function forget(connectionId: string): void {
  const others = <T>(map: ReadonlyMap<string, T>): Map<string, T> =>
    new Map([...map].filter(([key]) => key.split('/')[0] !== connectionId));
  useCatalog.setState(({ databases, collections }) => ({
    databases: others(databases),
    collections: others(collections),
  }));
}

export function followConnections(): void {
  onStateChange((id, state, before) => {
    if (state === 'closed' || before === 'closed') setExpanded(id, state !== 'closed');
    if (state === 'connected') void refreshCatalog(id);
    else if (state !== 'reconnecting') forget(id);
  });
  onDataChange(({ what, connectionId }) => (what === 'documents' ? undefined : refreshCatalog(connectionId)));
}
