import { create } from 'zustand';
import type { ClusterTab } from '../../../shared/contract/workspace';
import type { CommandFilter } from '../../../shared/telemetry/views/commands';
import { updateTab, useWorkspace } from '../../core/tabs/tab-store';
import { sourceOf } from './inspection';

/** One connection's commands, or one shape's. */
export type Narrowing = Pick<CommandFilter, 'lane' | 'group'> & { label: string };

const useNarrowings = create<Record<string, Narrowing | undefined>>(() => ({}));
const keyOf = (tab: ClusterTab): string => JSON.stringify(sourceOf(tab));

useWorkspace.subscribe(({ tabs }) => tabs.some(({ kind }) => kind === 'cluster') || useNarrowings.setState({}, true));

export function useNarrowing(tab: ClusterTab): Narrowing | undefined {
  return useNarrowings((all) => all[keyOf(tab)]);
}

export function showCommandsOf(tab: ClusterTab, narrowing: Narrowing | undefined): void {
  useNarrowings.setState({ [keyOf(tab)]: narrowing });
  updateTab(tab, { view: 'commands' });
}
