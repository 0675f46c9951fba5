import { PLAYGROUND_ID } from '../../shared/connections/identity';
import type { connectionContract } from '../../shared/contract/connections';
import type { Journal } from '../history/journal';
import type { Handlers } from '../ipc/handle';
import { protect } from '../policy/handlers';
import type { Connections } from './connections';
import { probe } from './probe';

export function connectionHandlers(connections: Connections, journal: Journal): Handlers<typeof connectionContract> {
  const { saved, playground } = connections;
  return {
    watch: (_, emit) => {
      emit(connections.list());
      return connections.changed.listen(() => emit(connections.list()));
    },
    test: ({ id, uri }, { signal }) => probe(saved.complete(id, uri), signal),
    save: async ({ protection, ...edit }) => {
      const id = await saved.save(edit);
      if (protection) await protect(connections.policies, journal, id, protection);
      return { id };
    },
    hasKeychain: () => saved.keychain.available(),
    remove: ({ id }) => connections.remove(id).then(() => journal.clear(id)),
    connect: ({ id, secrets }) => connections.connect(id, secrets),
    disconnect: ({ id }) => connections.disconnect(id),
    resetPlayground: () => connections.resetPlayground().then(() => journal.clear(PLAYGROUND_ID)),
    playgroundUri: () => playground.uri(),
  };
}
