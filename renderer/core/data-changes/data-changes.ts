// A write announces here that data changed, and whatever shows that data listens. Neither knows of the other.
import { useEffect } from 'react';

/** Without a database, any database of the connection may have changed. */
interface Place {
  connectionId: string;
  database?: string;
}

export interface DataChange extends Place {
  /**
   * `documents` is for a write to documents. `catalog` says that a database or a collection may have appeared.
   * `everything` is for a job, a create, a rename or a drop, after which indexes, files and sizes are stale too.
   */
  what: 'documents' | 'catalog' | 'everything';
  /** This tab made the write and already shows its result. */
  upToDateTabId?: string;
}

type Listener = (change: DataChange) => Promise<void> | void;

const listeners = new Set<Listener>();

/** Returns the function that stops listening. */
export function onDataChange(listener: Listener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

async function announce(change: DataChange): Promise<void> {
  await Promise.all([...listeners].map(async (listener) => listener(change)));
}

export function announceDocumentsChanged({ connectionId, database }: Place, upToDateTabId?: string): void {
  void announce({ what: 'documents', connectionId, database, upToDateTabId });
}

/** Resolves once the catalog has been read again. */
export function announceCatalogChanged({ connectionId }: Place): Promise<void> {
  return announce({ what: 'catalog', connectionId });
}

/** Resolves once the catalog has been read again. */
export function announceEverythingChanged({ connectionId, database }: Place): Promise<void> {
  return announce({ what: 'everything', connectionId, database });
}

/** A change counts for its whole database, because a view or a join can show another collection's documents. */
export function affects(change: DataChange, { connectionId, database }: Required<Place>): boolean {
  return change.connectionId === connectionId && (change.database ?? database) === database;
}

/** Calls `reload` when everything in the database may have changed, but not after each write to a document. */
export function useEverythingChanged(connectionId: string, database: string, reload: () => void): void {
  useEffect(
    () =>
      onDataChange((change) => {
        if (change.what === 'everything' && affects(change, { connectionId, database })) reload();
      }),
    [connectionId, database, reload],
  );
}
