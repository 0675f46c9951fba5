// A policy holds the user's settings for a connection, and for its databases and collections.
import { noConventions, type Conventions } from '../editing/conventions';
import { SextantError } from '../errors';
import { accessOfUri, transactionLayer, type Access, type AccessLayer } from './access';

/** A scope with neither name is the whole connection. */
export interface PolicyScope {
  database?: string;
  collection?: string;
}

export interface ScopeRules extends PolicyScope {
  access: Access;
  conventions?: Conventions;
}

export interface Protection {
  readOnly: boolean;
  production: boolean;
  /** Writes are kept on disk with their documents, for the history and undo. */
  journal: boolean;
}

export interface Policy extends Protection {
  scopes: ScopeRules[];
}

export const defaultPolicy: Policy = { readOnly: false, production: false, journal: true, scopes: [] };

export function sameScope(a: PolicyScope, b: PolicyScope): boolean {
  return a.database === b.database && a.collection === b.collection;
}

export function rulesAt({ scopes }: Policy, scope: PolicyScope): ScopeRules | undefined {
  return scopes.find((rules) => sameScope(rules, scope));
}

export function conventionsOf(policy: Policy, scope: PolicyScope): Conventions {
  return rulesAt(policy, scope)?.conventions ?? noConventions;
}

/** Returns the layers that apply to a scope, from the connection's down to its own. */
export function layersOf(policy: Policy, { database, collection }: PolicyScope): AccessLayer[] {
  const layers: AccessLayer[] = [['connection', rulesAt(policy, {})?.access ?? {}]];
  if (database !== undefined) layers.push(['database', rulesAt(policy, { database })?.access ?? {}]);
  if (collection !== undefined) layers.push(['collection', rulesAt(policy, { database, collection })?.access ?? {}]);
  return layers;
}

/**
 * Returns every layer that applies to a scope. A transaction spans collections, so it inherits only from the
 * connection.
 */
export function layersFor(
  { uri, policy }: { uri: string; policy: Policy },
  scope: PolicyScope,
  transaction?: Access,
): AccessLayer[] {
  const below: AccessLayer[] = [['connection string', accessOfUri(uri)], ...layersOf(policy, transaction ? {} : scope)];
  return transaction ? [...below, ['transaction', transactionLayer(below, transaction)]] : below;
}

export const READ_ONLY = 'This connection is read-only.';

/** `consent` says that the user has confirmed this write, knowing that it goes to production. */
export function checkWritable({ readOnly, production }: Protection, consent: boolean | undefined): void {
  if (readOnly)
    throw new SextantError('ReadOnly', READ_ONLY, { hint: 'Protection, in the connection’s menu, changes that.' });
  if (production && !consent)
    throw new SextantError('Unconfirmed', 'A write to a production connection must be confirmed.');
}

export const NO_TRANSACTIONS = {
  message: 'This is a standalone server, and transactions are built on a replica set’s log.',
  hint: 'A set of one member is enough: start mongod with --replSet NAME, and run rs.initiate().',
};
