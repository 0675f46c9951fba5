import { createStore, useStore } from 'zustand';
import type { ClusterTab } from '../../../shared/contract/tabs/cluster-tab';
import type { CommandFilter } from '../../../shared/telemetry/views/commands';
import { tabMemory } from '../../core/tabs/tab-memory';
import { updateTab } from '../../core/tabs/tab-store';
import { sourceNameOf } from './inspection';

/** Limits the list to one connection's commands, or to one shape's. */
export type CommandScope = Pick<CommandFilter, 'connectionKey' | 'group'> & { label: string };

/** Each of a tab's sources keeps its own scope. */
const scopesOf = tabMemory(() => createStore<Record<string, CommandScope | undefined>>(() => ({})));
const keyOf = (tab: ClusterTab): string => JSON.stringify(sourceNameOf(tab));

export function useCommandScope(tab: ClusterTab): CommandScope | undefined {
  return useStore(scopesOf(tab), (all) => all[keyOf(tab)]);
}

export function showCommandsOf(tab: ClusterTab, scope: CommandScope | undefined): void {
  scopesOf(tab).setState({ [keyOf(tab)]: scope });
  updateTab(tab, { view: 'commands' });
}
