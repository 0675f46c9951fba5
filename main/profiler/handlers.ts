import type { profilerContract } from '../../shared/contract/profiler';
import { checkWritable } from '../../shared/policy/policy';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';
import type { Owned } from '../ipc/owned';
import { readLevels, type Levels } from './levels';
import { ProfileSource } from './sources';

export function profilerHandlers(
  connections: Connections,
  levels: Levels,
  profiles: Owned<ProfileSource>,
): Handlers<typeof profilerContract> {
  return {
    levels: ({ target }, { signal }) => readLevels(connections.link(target.connectionId).members, target, signal),
    setLevel: ({ target, members, consent, ...level }) => {
      checkWritable(connections.policies.of(target.connectionId), consent);
      return levels.set(connections.link(target.connectionId).members, target, members, level, { consent });
    },
    watchChanged: (_, emit) => {
      emit(levels.list());
      return levels.changed.listen(() => emit(levels.list()));
    },
    leave: ({ target, keep }) => (keep ? levels.forget(target) : levels.restore(target)),
    view: ({ source: { tabId, target, log }, filter }) =>
      profiles
        .obtain(tabId, JSON.stringify([target, log]), () => {
          const profile = new ProfileSource();
          void (log ? profile.read(log) : profile.follow(connections.link(target.connectionId), target));
          return profile;
        })
        .view(filter),
    record: ({ tabId, id }) => profiles.get(tabId)?.entries.record(id),
    close: ({ tabId }) => profiles.close(tabId),
  };
}
