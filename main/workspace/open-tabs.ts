import type { Tab } from '../../shared/contract/tabs/kinds';
import type { Arrangement, Workspace } from '../../shared/contract/workspace';
import type { StoredFile } from '../core/storage/stored-file';

/** Puts the tabs and the arrangement, which the page sends apart, together in the workspace's file. */
export class OpenTabs {
  /** This also holds the new tabs that no arrangement has listed yet. */
  #tabsById: Map<string, Tab>;
  #arrangement: Arrangement;

  constructor(private readonly file: StoredFile<Workspace>) {
    const { tabs, activeId, panes } = file.value;
    this.#tabsById = new Map(tabs.map((tab) => [tab.id, tab]));
    this.#arrangement = { tabIds: [...this.#tabsById.keys()], activeId, panes };
  }

  async save(tab: Tab): Promise<void> {
    this.#tabsById.set(tab.id, tab);
    // A rename replaces tabs with new ones. Waiting for the arrangement makes that a single change on disk.
    if (this.#arrangement.tabIds.includes(tab.id)) await this.#write();
  }

  arrange(arrangement: Arrangement): Promise<void> {
    const listed = new Set(arrangement.tabIds);
    this.#arrangement = { ...arrangement, tabIds: [...listed] };
    this.#tabsById = new Map([...this.#tabsById].filter(([id]) => listed.has(id)));
    return this.#write();
  }

  #write(): Promise<void> {
    const { tabIds, activeId, panes } = this.#arrangement;
    // A listed tab is missing here if every version of it so far was refused as invalid.
    const tabs = tabIds.flatMap((id) => this.#tabsById.get(id) ?? []);
    return this.file.set({ tabs, activeId, panes });
  }
}
