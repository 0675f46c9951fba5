import type { deploymentContract } from '../../shared/contract/capabilities';
import type { Connections } from '../core/connections/connections';
import type { Handlers } from '../core/ipc/handlers';
import { capabilitiesOf } from '../core/metadata/capabilities';

export function deploymentHandlers(connections: Connections): Handlers<typeof deploymentContract> {
  return { capabilities: ({ connectionId }) => capabilitiesOf(connections.driver(connectionId)) };
}
