import type { Target } from '../contract/common';

export function sameTarget(a: Target, b: Target): boolean {
  return a.connectionId === b.connectionId && a.database === b.database && a.collection === b.collection;
}

export function namespaceOf({ database, collection }: Omit<Target, 'connectionId'>): string {
  return `${database}.${collection}`;
}
