import type { catalogContract } from '../../shared/contract/catalog';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';
import { listCollections, listDatabases } from './list';

export function catalogHandlers(connections: Connections): Handlers<typeof catalogContract> {
  return {
    databases: ({ connectionId }, { signal }) => listDatabases(connections.driver(connectionId), signal),
    collections: ({ connectionId, database }, { signal }) =>
      listCollections(connections.driver(connectionId), database, signal),
  };
}
