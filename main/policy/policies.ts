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
  constructor(readonly file: StoredFile<Record<string, Policy>>) {}

  of(connectionId: string): Policy {
    const all = this.file.value;
    if (Object.hasOwn(all, connectionId)) return all[connectionId] ?? defaultPolicy;
    // The file that could not be read may have said that this connection is read-only.
    return this.file.notice ? { ...defaultPolicy, readOnly: true } : defaultPolicy;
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

  remove(connectionId: string): Promise<void> {
    return this.file.set(Object.fromEntries(Object.entries(this.file.value).filter(([id]) => id !== connectionId)));
  }
}
