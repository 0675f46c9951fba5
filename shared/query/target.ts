/** A database, as one saved connection reaches it. */
export interface DatabaseTarget {
  connectionId: string;
  database: string;
}

/** A collection, as one saved connection reaches it. */
export interface Target extends DatabaseTarget {
  collection: string;
}

export function sameTarget(a: Target, b: Target): boolean {
  return a.connectionId === b.connectionId && a.database === b.database && a.collection === b.collection;
}

export function namespaceOf({ database, collection }: Omit<Target, 'connectionId'>): string {
  return `${database}.${collection}`;
}

/** Returns undefined unless the text has both parts. A collection's name may hold dots, and a database's may not. */
export function parseNamespace(text: string): Omit<Target, 'connectionId'> | undefined {
  const [, database, collection] = /^([^.]+)\.(.+)$/s.exec(text) ?? [];
  return database && collection ? { database, collection } : undefined;
}

export function isSystemDatabase(name: string): boolean {
  return name === 'admin' || name === 'config' || name === 'local';
}

export function databaseNameProblem(name: string): string | undefined {
  if (name === '') return 'A database needs a name.';
  if (/[/\\. "$\0]/.test(name)) return 'A database’s name cannot hold a space or any of / \\ . " $';
  return name.length > 63 ? 'A database’s name has at most 63 characters.' : undefined;
}

/** A time series keeps its documents in a collection named with this prefix and its own name. */
export const BUCKETS_PREFIX = 'system.buckets.';
