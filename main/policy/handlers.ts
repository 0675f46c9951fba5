import type { policyContract } from '../../shared/contract/policy';
import type { Protection } from '../../shared/policy/policy';
import type { Policies } from '../core/connections/policies';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import type { Journal } from '../core/journal/journal';

async function protect(
  policies: Policies,
  journal: Journal,
  connectionId: string,
  protection: Protection,
): Promise<void> {
  await policies.protect(connectionId, protection);
  if (!protection.journal) await journal.clear(connectionId);
}

export function policyFeature({ connections, journal }: Core): Handlers<typeof policyContract> {
  const { policies } = connections;
  return {
    protect: ({ connectionId, protection }) => protect(policies, journal, connectionId, protection),
    setAccess: ({ connectionId, scope, access }) => policies.changeScope(connectionId, scope, { access }),
    setConventions: ({ target, conventions }) => policies.changeScope(target.connectionId, target, { conventions }),
  };
}
