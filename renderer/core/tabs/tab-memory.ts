// A tab's memory is the part of its state that is not saved: results, undo steps, a place on a time axis.
// It lasts while other tabs are in front, and it is freed here, and only here, when the tab closes.
import { onStateChange } from '../connections/connection-store';
import { connectionOf, findTab, useWorkspace } from './tab-store';

export interface MemoryLifecycle<Value> {
  /** Ends all that is under way. This is called when the tab's connection ends, and when the tab closes. */
  reset?: (value: Value) => void;
  /** This is called when the tab's connection answers again. */
  reconnected?: (value: Value) => void;
}

interface Remembered {
  value: unknown;
  reset: () => void;
  reconnected: () => void;
}

const memoryByTab = new Map<string, Map<symbol, Remembered>>();

/**
 * Gives each tab one value, which is created when it is first asked for. Returns the function that finds a tab's value.
 * For a value that components draw, create a zustand store and read it with `useStore`.
 */
export function tabMemory<Value, Owner extends { id: string } = { id: string }>(
  create: (tab: Owner) => Value,
  { reset, reconnected }: MemoryLifecycle<Value> = {},
): (tab: Owner) => Value {
  const key = Symbol();
  return (tab) => {
    const memory = memoryByTab.get(tab.id) ?? new Map<symbol, Remembered>();
    memoryByTab.set(tab.id, memory);
    const remembered = memory.get(key);
    if (remembered) return remembered.value as Value;
    const value = create(tab);
    memory.set(key, { value, reset: () => reset?.(value), reconnected: () => reconnected?.(value) });
    return value;
  };
}

useWorkspace.subscribe(({ tabs }) => {
  const openIds = new Set(tabs.map(({ id }) => id));
  for (const [tabId, memory] of memoryByTab) {
    if (openIds.has(tabId)) continue;
    memoryByTab.delete(tabId);
    for (const { reset } of memory.values()) reset();
  }
});

onStateChange((connectionId, state) => {
  if (state === 'reconnecting') return;
  for (const [tabId, memory] of memoryByTab) {
    const tab = findTab(tabId);
    if (!tab || connectionOf(tab) !== connectionId) continue;
    for (const { reset, reconnected } of memory.values()) {
      if (state === 'connected') reconnected();
      else reset();
    }
  }
});
