// This is one privilege of an account, as `connectionStatus` lists it.
import { namespaceOf, type Target } from '../query/target';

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

/** A write needs at least one of these actions in the database. It may need more, which is left to the server. */
export interface RequiredPrivilege {
  database: string;
  anyOf: readonly string[];
}

export const WRITING_DOCUMENTS = ['insert', 'update'];

/** Says why the account cannot make the write on any collection of the database. */
export function whyPrivilegeIsMissing(
  privileges: readonly Privilege[] | undefined,
  { database, anyOf }: RequiredPrivilege,
): string | undefined {
  const grants = ({ resource: { db, anyResource }, actions }: Privilege): boolean =>
    (anyResource === true || db === '' || db === database) &&
    ['anyAction', ...anyOf].some((action) => actions.includes(action));
  if (!privileges || database === '' || privileges.some(grants)) return undefined;
  return `This account lacks the ${anyOf[0]} privilege on ${database}. If it has been given a new role, connect again.`;
}
