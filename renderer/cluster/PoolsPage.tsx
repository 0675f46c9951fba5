import type { ReactNode } from 'react';
import { formatCount, plural } from '../../shared/quantities';
import type { ClusterState } from '../../shared/telemetry/fold';
import type { Pool } from '../../shared/telemetry/pool';
import type { ServerSnapshot } from '../../shared/telemetry/records';
import { poolLimit } from './describe';
import { CHART_SECONDS, PoolChart } from './PoolChart';
import { RoleBadge } from './RoleBadge';

const counts = [
  ['inUse', 'In use'],
  ['idle', 'Idle'],
  ['waiting', 'Waiting'],
] as const;

function totals(pool: Pool): string {
  const failed = (count: number): string => (count > 0 ? ` (${formatCount(count)} failed)` : '');
  return [
    `Limit ${poolLimit(pool)}`,
    plural(pool.checkouts, 'checkout') + failed(pool.failedCheckouts),
    plural(pool.commands, 'command') + failed(pool.failedCommands),
    ...(pool.clears > 0 ? [`cleared ${plural(pool.clears, 'time')}`] : []),
  ].join(' · ');
}

function PoolCard({
  connectionId,
  server,
  pool,
}: {
  connectionId: string;
  server: ServerSnapshot;
  pool: Pool;
}): ReactNode {
  return (
    <section className="pool-card" aria-label={`Pool of ${server.address}`}>
      <header className="row">
        <RoleBadge server={server} />
        <h3 className="mono clip">{server.address}</h3>
        {pool.state === 'paused' && <span className="badge waiting">Paused</span>}
        <span className="grow muted small clip pool-totals">{totals(pool)}</span>
      </header>
      <dl>
        {counts.map(([name, label]) => (
          <div key={name}>
            <dt className="legend" data-series={name}>
              {label}
            </dt>
            <dd aria-label={label}>{formatCount(pool[name])}</dd>
          </div>
        ))}
      </dl>
      <PoolChart connectionId={connectionId} address={server.address} />
    </section>
  );
}

export function PoolsPage({ connectionId, cluster }: { connectionId: string; cluster: ClusterState }): ReactNode {
  return (
    <div className="padded stack pools" tabIndex={0} role="group" aria-label="Pools">
      <p className="muted small">
        The highest count in each second of the last {CHART_SECONDS / 60} minutes. These are Sextant’s own pools: your
        application’s client has its own.
      </p>
      {cluster.servers.map((server) => {
        const pool = cluster.pools.get(server.address);
        return pool && <PoolCard key={server.address} {...{ connectionId, server, pool }} />;
      })}
    </div>
  );
}
