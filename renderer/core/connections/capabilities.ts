// This store holds what each open connection's deployment can do, so that a screen can say what it cannot before any
// work is done.
import { skipToken } from '@tanstack/react-query';
import { create } from 'zustand';
import type { Capabilities, Capability } from '../../../shared/capabilities/capabilities';
import { call } from '../../ipc';
import { useRequest } from '../requests/use-request';
import { onStateChange, useConnection } from './connection-store';

const useKnown = create<{ byConnection: Partial<Record<string, Capabilities>> }>(() => ({ byConnection: {} }));

function remember(connectionId: string, capabilities: Capabilities | undefined): void {
  if (JSON.stringify(capabilities) === JSON.stringify(capabilitiesNow(connectionId))) return;
  useKnown.setState(({ byConnection }) => ({ byConnection: { ...byConnection, [connectionId]: capabilities } }));
}

// An edited connection may lead to another server when it opens again.
onStateChange((id, state) => {
  if (state !== 'connected' && state !== 'reconnecting') remember(id, undefined);
});

/** This is undefined until a screen of the connection has asked. Nothing is refused while it is. */
export function capabilitiesNow(connectionId: string): Capabilities | undefined {
  return useKnown.getState().byConnection[connectionId];
}

/** Each screen asks the main process again, which sends nothing to the server but may have learnt of a refusal. */
export function useCapabilities(connectionId: string): Capabilities | undefined {
  const connected = useConnection(connectionId)?.status.state === 'connected';
  const ask = async (): Promise<void> =>
    remember(connectionId, await call('capabilities.capabilities', { connectionId }));
  // A failure is not shown here, because the work that it stops shows it.
  useRequest([connectionId], connected ? ask : skipToken);
  return useKnown(({ byConnection }) => byConnection[connectionId]);
}

/** Returns the reason why the deployment cannot do this, if it cannot. */
export function useLacking(connectionId: string, capability: Capability): string | undefined {
  return useCapabilities(connectionId)?.lacking[capability];
}
