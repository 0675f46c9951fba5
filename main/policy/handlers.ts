import type { policyContract } from '../../shared/contract/policy';
import type { Journal } from '../history/journal';
import type { Handlers } from '../ipc/handle';
import type { Policies } from './policies';

export function policyHandlers(policies: Policies, journal: Journal): Handlers<typeof policyContract> {
  return {
    protect: async ({ connectionId, protection }) => {
      await policies.change(connectionId, protection);
      if (!protection.journal) await journal.clear(connectionId);
    },
    setAccess: ({ connectionId, scope, access }) => policies.changeScope(connectionId, scope, { access }),
    setConventions: ({ target, conventions }) => policies.changeScope(target.connectionId, target, { conventions }),
  };
}
