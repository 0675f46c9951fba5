import type { profilerContract } from '../../shared/contract/profiler';
import { checkWritable } from '../../shared/policy/policy';
import type { Connections } from '../core/connections/connections';
import type { Handlers } from '../core/ipc/handlers';
import type { PageResources } from '../core/ipc/page-resources';
import { requireCapability } from '../core/metadata/capabilities';
import type { LongWaits } from '../core/operations/long-waits';
import type { ProfilerLevels } from './profiler-levels';
import { readLevels } from './settings';
import { ProfileSource } from './sources';

export function profilerHandlers(
  connections: Connections,
  levels: ProfilerLevels,
  profiles: PageResources<ProfileSource>,
  waits: LongWaits,
): Handlers<typeof profilerContract> {
  return {
    levels: ({ target }, { signal }) => readLevels(connections.live(target.connectionId), target, signal),
    setLevel: async ({ target, members, consent, ...level }) => {
      checkWritable(connections.policies.of(target.connectionId), consent);
      await requireCapability(connections.driver(target.connectionId), 'profiler');
      return levels.set(connections.live(target.connectionId).members, target, members, level, { consent });
    },
    watchChanged: (_, emit) => {
      emit(levels.list());
      return levels.changed.listen(() => emit(levels.list()));
    },
    leftOver: ({ connectionId }) => levels.findLeftOver(connections.live(connectionId).members, connectionId),
    leave: async ({ target, keep }) => {
      if (!keep) return levels.restore(connections.live(target.connectionId).members, target);
      await levels.keep(target);
      return [];
    },
    view: ({ source: { tabId, target, log }, filter }) =>
      profiles
        .obtain(tabId, JSON.stringify([target, log]), () => {
          const profile = new ProfileSource();
          void (log ? profile.read(log) : profile.follow(connections.live(target.connectionId), target, waits));
          return profile;
        })
        .view(filter),
    record: ({ tabId, id }) => profiles.get(tabId)?.entries.record(id),
    close: ({ tabId }) => profiles.close(tabId),
  };
}
