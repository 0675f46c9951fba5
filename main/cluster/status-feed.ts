import type { LiveCluster } from '../../shared/contract/cluster';
import { clusterAt, QUIET_REFRESH_MS, recentUse } from '../../shared/telemetry/views/cluster';
import type { ClientTelemetry } from '../core/telemetry/source';

const SPARK_SECONDS = 30;
/**
 * A round-trip time is sent again only when it changes band. The first band ends here, and each further one is twice as
 * wide.
 */
const NEAR_MS = 8;

/** Returns the cluster's state without the figures that every heartbeat or command changes a little. */
function steadyState({ topology, servers, recent }: LiveCluster): string {
  const steady = servers.map(({ roundTripMs, pool, ...server }) => ({
    ...server,
    pool: pool && { ...pool, totals: undefined },
    lastWriteAt: undefined,
    lagMs: undefined,
    band: roundTripMs && Math.max(0, Math.ceil(Math.log2(roundTripMs / NEAR_MS))),
  }));
  return JSON.stringify([topology, steady, [...recent]]);
}

/**
 * Sends what the status bar shows of a client. While only heartbeats happen it sends rarely, so that an idle window
 * draws nothing.
 */
export function watchLive(source: ClientTelemetry, emit: (cluster: LiveCluster) => void): () => void {
  let sent = { gist: '', at: 0 };
  const send = (): void => {
    const end = source.end();
    const { trace } = source;
    const recent = new Map(
      Array.from(trace.meters, ([address, meter]) => [address, recentUse(meter, end, SPARK_SECONDS)]),
    );
    const cluster = { ...clusterAt(trace, end), recent };
    const now = { gist: steadyState(cluster), at: end };
    if (now.gist === sent.gist && now.at - sent.at < QUIET_REFRESH_MS) return;
    sent = now;
    emit(cluster);
  };
  send();
  return source.changed.listen(send);
}
