import type { profilerContract } from '../../shared/contract/profiler';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { resourcesPerPage } from '../core/ipc/page-resources';
import { requireCapability } from '../core/metadata/capabilities';
import { ProfilerLevels } from './profiler-levels';
import { readProfilerLevels } from './settings';
import { ProfileSource } from './sources';

export function profilerFeature({ connections, profile, longWaits, writer }: Core): Handlers<typeof profilerContract> {
  const levels = new ProfilerLevels(profile.profiler);
  const sourcesOf = resourcesPerPage<ProfileSource>();
  connections.beforeDisconnect((connectionId) => levels.restoreAll(connectionId));
  return {
    levels: ({ target }, { signal }) => readProfilerLevels(connections.live(target.connectionId), target, signal),
    setLevel: ({ target, members, consent, ...level }) =>
      writer.admit(target, consent).serverState(async (permit) => {
        await requireCapability(permit.driver, 'profiler');
        return levels.set(connections.live(target.connectionId).members, target, members, level, permit);
      }),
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
    view: ({ source: { tabId, target, log }, filter }, { page }) =>
      sourcesOf(page)
        .obtain(tabId, JSON.stringify([target, log]), () => {
          const source = new ProfileSource();
          void (log ? source.read(log) : source.follow(connections.live(target.connectionId), target, longWaits));
          return source;
        })
        .view(filter),
    record: ({ tabId, id }, { page }) => sourcesOf(page).get(tabId)?.entries.record(id),
    close: ({ tabId }, { page }) => sourcesOf(page).close(tabId),
  };
}
