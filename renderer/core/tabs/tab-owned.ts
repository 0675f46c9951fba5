import { onStateChange } from '../connections/connection-store';
import { useWorkspace } from './tab-store';

export interface TabOwned {
  /** Ends all that is under way and forgets what came from the server. */
  reset(): void;
  /** The connection answers again after an outage. */
  reconnected(): void;
}

/** Gives each tab one `T`, which is reset when the tab's connection ends and dropped when the tab closes. */
export function ownedByTabs<T extends TabOwned, Target extends { connectionId: string }>(
  create: (target: Target) => T,
): (tab: { id: string; target: Target }) => T {
  const owned = new Map<string, { connectionId: string; value: T }>();
  useWorkspace.subscribe(({ tabs }) => {
    for (const [id, { value }] of owned) {
      if (tabs.some((tab) => tab.id === id)) continue;
      value.reset();
      owned.delete(id);
    }
  });
  onStateChange((changedId, state) => {
    for (const { connectionId, value } of owned.values()) {
      if (connectionId !== changedId || state === 'reconnecting') continue;
      if (state === 'connected') value.reconnected();
      else value.reset();
    }
  });
  return ({ id, target }) => {
    const entry = owned.get(id) ?? { connectionId: target.connectionId, value: create(target) };
    owned.set(id, entry);
    return entry.value;
  };
}
