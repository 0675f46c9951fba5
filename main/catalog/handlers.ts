import type { catalogContract } from '../../shared/contract/catalog';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { listCollections, listDatabases } from '../core/metadata/list-names';

export function catalogFeature({ connections }: Core): Handlers<typeof catalogContract> {
  return {
    databases: ({ connectionId }, { signal }) => listDatabases(connections.driver(connectionId), signal),
    collections: ({ connectionId, database }, { signal }) =>
      listCollections(connections.driver(connectionId), database, signal),
  };
}
