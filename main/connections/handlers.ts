import { PLAYGROUND_ID } from '../../shared/connections/identity';
import { splitSecrets } from '../../shared/connections/secrets';
import type { connectionsContract } from '../../shared/contract/connections';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { checkConnection } from './checkup';
import { exportConnectionFile, importConnectionFile } from './import-export';
import { saveConnection } from './saving';
import { testConnection } from './test-connection';

export function connectionsFeature({ connections, journal, files }: Core): Handlers<typeof connectionsContract> {
  const { saved, playground } = connections;
  return {
    watch: (_, emit) => {
      emit(connections.list());
      return connections.changed.listen(() => emit(connections.list()));
    },
    test: async ({ id, uri }, { signal }) => testConnection(await saved.completeEditedUri(id, uri), signal),
    check: async ({ id, uri }, { signal }) =>
      checkConnection(
        uri === undefined ? connections.live(id ?? '').tried : await saved.completeEditedUri(id, uri),
        signal,
      ),
    trustHostKey: async ({ id, hostKey }) => {
      const { secrets } = splitSecrets(connections.live(id).tried);
      await saved.trustHostKey(id, hostKey);
      await connections.connect(id, secrets);
    },
    export: async () => {
      const path = await files.chooseToSave('Export connections, without their secrets', 'connections.json');
      return path === undefined ? undefined : exportConnectionFile(connections, path);
    },
    import: async () => {
      const path = await files.chooseToOpen('Import connections from Sextant or Compass');
      return path === undefined ? undefined : importConnectionFile(connections, path);
    },
    save: async ({ protection, ...edit }) => {
      const id = await saveConnection(connections, edit, protection);
      if (protection?.journal === false) await journal.clear(id);
      return { id };
    },
    hasKeychain: () => saved.keychain.available(),
    remove: ({ id }) => connections.remove(id).then(() => journal.clear(id)),
    connect: ({ id, secrets }) => connections.connect(id, secrets),
    disconnect: ({ id }) => connections.disconnect(id),
    resetPlayground: () => connections.resetPlayground(() => journal.clear(PLAYGROUND_ID)),
    playgroundUri: () => playground.uri(),
  };
}
