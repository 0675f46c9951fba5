import type { clusterContract } from '../../shared/contract/cluster';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';

export function clusterHandlers(connections: Connections): Handlers<typeof clusterContract> {
  return { watch: ({ connectionId }, emit) => connections.link(connectionId).telemetry.watch(emit) };
}
