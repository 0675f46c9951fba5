// What is read again once a job, a create, a rename or a drop has changed a database.
import { useEffect } from 'react';
import { rereadTabs } from '../../features/documents/run-query';
import { refreshCatalog } from '../catalog/catalog-store';

interface Changed {
  connectionId: string;
  database?: string;
}

const listeners = new Set<(changed: Changed) => void>();

export function databaseChanged(changed: Changed): Promise<void> {
  rereadTabs(changed);
  for (const listener of listeners) listener(changed);
  return refreshCatalog(changed.connectionId);
}

export function useDatabaseChange(connectionId: string, database: string, callback: () => void): void {
  useEffect(() => {
    const listener = (changed: Changed): void =>
      void (changed.connectionId === connectionId && changed.database === database && callback());
    listeners.add(listener);
    return () => void listeners.delete(listener);
  }, [connectionId, database, callback]);
}
