import { useCallback } from 'react';
import type { ClusterLayout } from '../../../shared/sharding/layout';
import { call } from '../../ipc';
import { useRequest, type Answer } from '../../ui/use-request';

const POLL_MS = 10_000;

function mayAsk({ value, error }: Answer<ClusterLayout | undefined>): boolean {
  return error !== undefined || value?.refused === false;
}

/** Polls this connection's router for as long as the page is shown, unless the account may not ask. */
export function useLayout(connectionId: string | undefined): Answer<ClusterLayout | undefined> {
  const request = useCallback(
    async (signal: AbortSignal) =>
      connectionId === undefined ? undefined : call('cluster.layout', { connectionId }, signal),
    [connectionId],
  );
  return useRequest(request, POLL_MS, mayAsk);
}
