import {
  defaultPolicy,
  rulesAt,
  sameScope,
  type Policy,
  type Scope,
  type ScopeRules,
} from '../../shared/policy/policy';
import type { StoredFile } from '../storage/stored-file';

/** Each connection's protection, read and write settings, and conventions. */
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
    return (Object.hasOwn(this.file.value, connectionId) && this.file.value[connectionId]) || defaultPolicy;
  }

  change(connectionId: string, changes: Partial<Policy>): Promise<void> {
    return this.file.set({ ...this.file.value, [connectionId]: { ...this.of(connectionId), ...changes } });
  }

  changeScope(connectionId: string, { database, collection }: Scope, changes: Partial<ScopeRules>): Promise<void> {
    const policy = this.of(connectionId);
    const rules: ScopeRules = {
      database,
      collection,
      access: {},
      ...rulesAt(policy, { database, collection }),
      ...changes,
    };
    return this.change(connectionId, { scopes: [...policy.scopes.filter((other) => !sameScope(other, rules)), rules] });
  }

  /** What was decided for a collection or a database holds under its new name too. */
  copyScopes(from: Scope & { connectionId: string }, to: Scope): Promise<void> {
    const { scopes } = this.of(from.connectionId);
    const copies = scopes
      .filter(
        ({ database, collection }) => database === from.database && (from.collection ?? collection) === collection,
      )
      .map((rules) => ({ ...rules, database: to.database, collection: to.collection ?? rules.collection }));
    return this.change(from.connectionId, {
      scopes: [...scopes.filter((rules) => !copies.some((copy) => sameScope(copy, rules))), ...copies],
    });
  }

  remove(connectionId: string): Promise<void> {
    return this.file.set(Object.fromEntries(Object.entries(this.file.value).filter(([id]) => id !== connectionId)));
  }
}
