import type { workspaceContract } from '../../shared/contract/workspace';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { filesOf } from '../core/storage/profile';
import { OpenTabs } from './open-tabs';

export function workspaceFeature({ profile }: Core): Handlers<typeof workspaceContract> {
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
