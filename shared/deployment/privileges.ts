// Reads an account's privileges as `connectionStatus` lists them.
import type { Target } from '../contract/common';
import { namespaceOf } from '../query/target';

export interface Privilege {
  /** An empty name stands for every database, or every collection. */
  resource: { db?: string; collection?: string; anyResource?: boolean };
  actions: string[];
}

export type DocumentAction = 'insert' | 'update' | 'remove';

const verbs: Readonly<Record<DocumentAction, string>> = {
  insert: 'insert documents into',
  update: 'change documents in',
  remove: 'delete documents from',
};

function covers({ db, collection, anyResource }: Privilege['resource'], target: Target): boolean {
  if (anyResource) return true;
  return (db === '' || db === target.database) && (collection === '' || collection === target.collection);
}

/** Says why the account may not do this. Where its privileges are not known, the server is left to decide. */
export function whyNotAllowed(
  privileges: readonly Privilege[] | undefined,
  action: DocumentAction,
  target: Target,
): string | undefined {
  const grants = ({ resource, actions }: Privilege): boolean =>
    covers(resource, target) && (actions.includes(action) || actions.includes('anyAction'));
  if (!privileges || privileges.some(grants)) return undefined;
  return `This account may not ${verbs[action]} ${namespaceOf(target)}. If it has been given a new role, connect again.`;
}
