import type { deploymentContract } from '../../shared/contract/capabilities';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';
import { capabilitiesOf } from './capabilities';

export function deploymentHandlers(connections: Connections): Handlers<typeof deploymentContract> {
  return { capabilities: ({ connectionId }) => capabilitiesOf(connections.driver(connectionId)) };
}
