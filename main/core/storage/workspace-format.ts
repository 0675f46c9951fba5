import { z } from 'zod';
import { id } from '../../../shared/contract/common';
import { tab } from '../../../shared/contract/tabs/kinds';
import { paneSizes, type Workspace } from '../../../shared/contract/workspace';
import { limits } from '../../../shared/limits';
import { plural } from '../../../shared/quantities';
import type { FileFormat, Salvaged } from './stored-file';

const wholeWorkspace = z.strictObject({
  tabs: z.array(tab).max(limits.tabs),
  activeId: id.optional(),
  panes: paneSizes,
});

const damagedWorkspace = z.object({
  tabs: z.array(z.unknown()),
  activeId: id.optional().catch(undefined),
  panes: paneSizes.catch({}),
});

/** Each tab is checked by itself, so that one that cannot be read does not take the others with it. */
function salvageWorkspace(data: unknown): Salvaged<Workspace> | undefined {
  const stored = damagedWorkspace.safeParse(data).data;
  if (!stored) return undefined;
  const tabs = stored.tabs.flatMap((one) => tab.safeParse(one).data ?? []).slice(0, limits.tabs);
  const active = tabs.find((one) => one.id === stored.activeId) ?? tabs[0];
  const lostTabs = stored.tabs.length - tabs.length;
  return {
    value: { tabs, activeId: active?.id, panes: stored.panes },
    lost: lostTabs > 0 ? `${plural(lostTabs, 'tab')} of ${stored.tabs.length}` : 'the layout of the window',
  };
}

/** This is the format of `workspace.json`. */
export const workspaceFormat: FileFormat<Workspace> = {
  version: 1,
  schema: wholeWorkspace,
  empty: { tabs: [], panes: {} },
  salvage: salvageWorkspace,
};
