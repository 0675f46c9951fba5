import type { capabilitiesContract } from '../../shared/contract/capabilities';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { capabilitiesOf } from '../core/metadata/capabilities';

export function capabilitiesFeature({ connections }: Core): Handlers<typeof capabilitiesContract> {
  return { capabilities: ({ connectionId }) => capabilitiesOf(connections.driver(connectionId)) };
}
