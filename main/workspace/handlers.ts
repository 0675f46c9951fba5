import type { workspaceContract } from '../../shared/contract/workspace';
import type { Handlers } from '../core/ipc/handlers';
import { filesOf, type Profile } from '../core/storage/profile';
import { OpenTabs } from './open-tabs';

export function workspaceHandlers(profile: Profile): Handlers<typeof workspaceContract> {
  const openTabs = new OpenTabs(profile.workspace);
  return {
    restore: () => ({
      workspace: profile.workspace.value,
      settings: profile.settings.value,
      notices: filesOf(profile).flatMap((file) => file.notice ?? []),
    }),
    saveTab: (tab) => openTabs.save(tab),
    arrange: (arrangement) => openTabs.arrange(arrangement),
    saveSettings: (settings) => profile.settings.set(settings),
  };
}
