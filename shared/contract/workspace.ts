import { z } from 'zod';
import { limits } from '../limits';
import { id, nothing } from './common';
import { call } from './define';
import { settings, type Settings } from './settings';
import { tab, type Tab } from './tabs/kinds';

/** Each pane's size in pixels is under the pane's name. */
export const paneSizes = z.record(z.string().max(64), z.number());

export interface Workspace {
  tabs: Tab[];
  activeId?: string;
  panes: z.infer<typeof paneSizes>;
}

const arrangement = z.strictObject({
  tabIds: z.array(id).max(limits.tabs),
  activeId: id.optional(),
  panes: paneSizes,
});
/** An arrangement is all of a workspace but the contents of its tabs. */
export type Arrangement = z.infer<typeof arrangement>;

export interface Restored {
  workspace: Workspace;
  settings: Settings;
  /** Each notice tells of a stored file that could not be read whole. */
  notices: string[];
}

export const workspaceContract = {
  restore: call(nothing).returns<Restored>(),
  /** Replaces the tab that has this id. A new tab joins the workspace with the next arrangement that lists it. */
  saveTab: call(tab).returns(),
  /** Puts the tabs in this order, and drops those that are not listed. */
  arrange: call(arrangement).returns(),
  saveSettings: call(settings).returns(),
};
