import type { workspaceContract } from '../../shared/contract/workspace';
import type { Handlers } from '../core/ipc/handlers';
import { filesOf, type Profile } from '../core/storage/profile';

export function workspaceHandlers(profile: Profile): Handlers<typeof workspaceContract> {
  return {
    restore: () => ({
      workspace: profile.workspace.value,
      settings: profile.settings.value,
      notices: filesOf(profile).flatMap((file) => file.notice ?? []),
    }),
    save: (workspace) => profile.workspace.set(workspace),
    saveSettings: (settings) => profile.settings.set(settings),
  };
}
