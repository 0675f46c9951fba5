import { createStore, useStore } from 'zustand';
import type { ClusterTab } from '../../../shared/contract/tabs/cluster-tab';
import type { CommandFilter } from '../../../shared/telemetry/views/commands';
import { tabMemory } from '../../core/tabs/tab-memory';
import { updateTab } from '../../core/tabs/tab-store';
import { sourceNameOf } from './inspection';

/** Limits the list to one connection's commands, or to one shape's. */
export type CommandScope = Pick<CommandFilter, 'lane' | 'group'> & { label: string };

/** Each of a tab's sources keeps its own narrowing. */
const narrowingsOf = tabMemory(() => createStore<Record<string, CommandScope | undefined>>(() => ({})));
const keyOf = (tab: ClusterTab): string => JSON.stringify(sourceNameOf(tab));

export function useCommandScope(tab: ClusterTab): CommandScope | undefined {
  return useStore(narrowingsOf(tab), (all) => all[keyOf(tab)]);
}

export function showCommandsOf(tab: ClusterTab, narrowing: CommandScope | undefined): void {
  narrowingsOf(tab).setState({ [keyOf(tab)]: narrowing });
  updateTab(tab, { view: 'commands' });
}
