import {
  defaultPolicy,
  rulesAt,
  sameScope,
  type Policy,
  type Protection,
  type PolicyScope,
  type ScopeRules,
} from '../../../shared/policy/policy';
import { sameProtection } from '../../../shared/policy/same-deployment';
import type { StoredFile } from '../storage/stored-file';

function policyIn(all: Record<string, Policy>, connectionId: string): Policy {
  return (Object.hasOwn(all, connectionId) && all[connectionId]) || defaultPolicy;
}

function withScopes(policy: Policy, scopes: readonly ScopeRules[]): Policy {
  const others = policy.scopes.filter((other) => !scopes.some((rules) => sameScope(rules, other)));
  return { ...policy, scopes: [...others, ...scopes] };
}

/** Stores each connection's protection, its read and write settings, and its conventions. */
export class Policies {
  private constructor(readonly file: StoredFile<Record<string, Policy>>) {}

  /** A file that could not be read may have said of any connection that it is read-only, so each then is. */
  static async open(file: StoredFile<Record<string, Policy>>, connectionIds: readonly string[]): Promise<Policies> {
    if (file.notice) {
      file.notice += ' Saved connections are read-only until you change their Protection.';
      const locked = connectionIds.map((id) => [id, { ...defaultPolicy, readOnly: true }] as const);
      await file.set(Object.fromEntries(locked)).catch(() => undefined);
    }
    return new Policies(file);
  }

  of(connectionId: string): Policy {
    return policyIn(this.file.value, connectionId);
  }

  change(connectionId: string, changes: Partial<Policy>): Promise<void> {
    return this.#revise(connectionId, (policy) => ({ ...policy, ...changes }));
  }

  /** This does not touch the disk when nothing changes, so it also succeeds when the disk is full. */
  protect(connectionId: string, protection: Protection): Promise<void> {
    return this.#revise(connectionId, (policy) =>
      sameProtection(policy, protection) ? policy : { ...policy, ...protection },
    );
  }

  changeScope(
    connectionId: string,
    { database, collection }: PolicyScope,
    changes: Partial<ScopeRules>,
  ): Promise<void> {
    return this.#revise(connectionId, (policy) => {
      const earlier = rulesAt(policy, { database, collection });
      return withScopes(policy, [{ database, collection, access: {}, ...earlier, ...changes }]);
    });
  }

  /** Copies the settings of a collection or a database to its new name. */
  copyScopes(from: PolicyScope & { connectionId: string }, to: PolicyScope): Promise<void> {
    return this.#revise(from.connectionId, (policy) => {
      const copies = policy.scopes
        .filter(
          ({ database, collection }) => database === from.database && (from.collection ?? collection) === collection,
        )
        .map((rules) => ({ ...rules, database: to.database, collection: to.collection ?? rules.collection }));
      return copies.length > 0 ? withScopes(policy, copies) : policy;
    });
  }

  remove(connectionId: string): Promise<void> {
    return this.file.commit((all) => Object.fromEntries(Object.entries(all).filter(([id]) => id !== connectionId)));
  }

  /** A change is shown and enforced only once it is stored. */
  #revise(connectionId: string, revise: (policy: Policy) => Policy): Promise<void> {
    return this.file.commit((all) => {
      const before = policyIn(all, connectionId);
      const after = revise(before);
      return after === before ? all : { ...all, [connectionId]: after };
    });
  }
}
