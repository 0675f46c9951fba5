import type { ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { formatDuration } from '../../../shared/quantities';
import { QUIET_REFRESH_MS } from '../../../shared/telemetry/views/cluster';
import { ConnectionDot } from '../../core/connections/connection-status';
import { stateLabels } from '../../core/connections/connection-store';
import { openCluster } from '../../core/tabs/open-tabs';
import { isSharded, mainServer, poolLimit, serverLabel } from '../../core/topology/describe-topology';
import { useCluster } from '../../core/topology/topology-store';

const SPARK_HEIGHT = 12;
const ROUND_TRIP_NOTE = `Round trip of a heartbeat. While it changes little, it can be about ${QUIET_REFRESH_MS / 1000} s old.`;

function Sparkline({ inUse }: { inUse: readonly number[] }): ReactNode {
  const most = Math.max(3, ...inUse);
  const bars = inUse.map(
    (count, index) => `M${index * 2} ${SPARK_HEIGHT}v${-1 - Math.round(((SPARK_HEIGHT - 1) * count) / most)}`,
  );
  return (
    <svg className="sparkline" width={inUse.length * 2} height={SPARK_HEIGHT} aria-hidden>
      <path d={bars.join('')} />
    </svg>
  );
}

/** The status bar's live line about one connection. */
function ClusterSummary({ connection }: { connection: ConnectionInfo }): ReactNode {
  const cluster = useCluster(connection.id);
  const { state } = connection.status;
  const server = state === 'connected' ? mainServer(cluster) : undefined;
  const pool = server?.pool;
  const up = cluster.servers.filter(({ role }) => role !== 'unknown').length;
  // A client sees only the routers of a sharded cluster, and a shard may be down behind them.
  const counted = isSharded(cluster) ? 'routers up' : 'up';
  const leaderless = cluster.topology === 'replicaSet' && server?.role !== 'primary';
  return (
    <button
      type="button"
      className="status-item"
      aria-label="Cluster"
      title="Open Cluster"
      onClick={() => openCluster(connection.id)}
    >
      <ConnectionDot connection={connection} />
      <strong className="clip">{connection.name}</strong>
      {!server && <span className={state === 'closed' ? '' : 'waiting'}>{stateLabels[state]}</span>}
      {server &&
        (leaderless ? (
          <span className="failed">no primary</span>
        ) : (
          <span className="clip">{`${serverLabel(server).toLowerCase()} ${server.address}`}</span>
        ))}
      {server && (
        <span
          className={up < cluster.servers.length ? 'failed' : ''}
        >{`${up}/${cluster.servers.length} ${counted}`}</span>
      )}
      {pool && (
        <span className="row">
          {`pool ${pool.inUse}/${poolLimit(pool)}`}
          {pool.waiting > 0 && <span className="waiting">{pool.waiting} waiting</span>}
          <Sparkline inUse={cluster.recent.get(server.address) ?? []} />
        </span>
      )}
      {server?.roundTripMs !== undefined && <span title={ROUND_TRIP_NOTE}>{formatDuration(server.roundTripMs)}</span>}
    </button>
  );
}

export function ClusterStatus({ connection }: { connection?: ConnectionInfo }): ReactNode {
  return connection ? <ClusterSummary connection={connection} /> : <span className="status-note">Not connected</span>;
}
