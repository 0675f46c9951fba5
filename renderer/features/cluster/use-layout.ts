import { skipToken } from '@tanstack/react-query';
import type { ClusterLayout } from '../../../shared/sharding/layout';
import { useCall } from '../../core/requests/use-request';
import type { Answer } from '../../ui/answer';

const POLL_MS = 10_000;

function mayAsk({ value, error }: Answer<ClusterLayout>): boolean {
  return error !== undefined || value?.refused === false;
}

/** Polls this connection's router for as long as the page is shown, unless the account may not ask. */
export function useClusterLayout(connectionId: string | undefined): Answer<ClusterLayout> {
  const input = connectionId === undefined ? skipToken : { connectionId };
  return useCall('cluster.layout', input, { everyMs: POLL_MS, continues: mayAsk });
}
