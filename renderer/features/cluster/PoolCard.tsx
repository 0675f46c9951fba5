import type { ReactNode } from 'react';
import { formatCount, formatDuration, plural } from '../../../shared/quantities';
import type { PoolState } from '../../../shared/telemetry/views/cluster';
import type { PoolView } from '../../../shared/telemetry/views/pools';
import { poolLimit } from '../../core/topology/describe-topology';
import { RoleBadge } from '../../core/topology/RoleBadge';
import { TimeChart, type LineStyle } from './TimeChart';
import { useClock } from './use-clock';

const counts = [
  ['inUse', 'In use'],
  ['idle', 'Idle'],
  ['connecting', 'Connecting'],
  ['waiting', 'Waiting'],
] as const;

const countLines: readonly LineStyle[] = [
  { color: 'gray', dashed: true },
  { color: 'waiting', filled: true },
  { color: 'violet' },
  { color: 'accent', filled: true },
];
const waitLines: readonly LineStyle[] = [{ color: 'pink' }, { color: 'blue' }];
const LISTED_CLEARS = 3;

const tick = (ms: number): string => (ms < 1000 ? `${ms} ms` : `${ms / 1000} s`);

function limitsOf(pool: PoolState): string {
  const { minPoolSize, maxConnecting, maxIdleTimeMS, waitQueueTimeoutMS } = pool.options;
  const set = Object.entries({ minPoolSize, maxConnecting, maxIdleTimeMS, waitQueueTimeoutMS }).flatMap(
    ([name, value]) => (value ? `${name} ${formatCount(value)}` : []),
  );
  return [
    `maxPoolSize ${poolLimit(pool)}`,
    ...set,
    ...(pool.pools > 1 ? [`in each of ${pool.pools} clients`] : []),
  ].join(' · ');
}

function totalsOf({ totals }: PoolState): string {
  const failed = (count: number): string => (count > 0 ? ` (${formatCount(count)} failed)` : '');
  return [
    `In all: ${plural(totals.checkouts, 'checkout')}${failed(totals.failedCheckouts)}`,
    plural(totals.commands, 'command') + failed(totals.failedCommands),
    `${plural(totals.created, 'connection')} opened`,
    ...(totals.clears > 0 ? [`cleared ${plural(totals.clears, 'time')}`] : []),
  ].join(' · ');
}

export function PoolCard({ view: { server, pool, series, waits, clears } }: { view: PoolView }): ReactNode {
  const clock = useClock();
  const { address } = server;
  const marks = clears.map(({ at }) => at);
  const used = pool.totals.checkouts + pool.totals.failedCheckouts + pool.totals.created + pool.waiting > 0;
  return (
    <section className="pool-card" aria-label={`Pool of ${address}`}>
      <header className="row">
        <RoleBadge server={server} />
        <h3 className="mono clip">{address}</h3>
        {pool.paused && <span className="badge waiting">Paused</span>}
        <span className="grow muted small clip pool-totals" title={limitsOf(pool)}>
          {used ? limitsOf(pool) : 'Not used'}
        </span>
      </header>
      {used && (
        <>
          <dl className="pool-counts">
            {counts.map(([name, label]) => (
              <div key={name}>
                <dt className="legend" data-series={name}>
                  {label}
                </dt>
                <dd aria-label={label}>{formatCount(pool[name])}</dd>
              </div>
            ))}
          </dl>
          <TimeChart
            label={`Connections to ${address} in use, idle, connecting and waiting over time`}
            lines={countLines}
            data={[series.at, series.idle, series.waiting, series.connecting, series.inUse]}
            limit={(pool.options.maxPoolSize ?? 0) * Math.max(1, pool.pools)}
            marks={marks}
          />
          <div className="pool-waits small" role="group" aria-label="Checkout time">
            <span className="muted">Checkout time</span>
            {(['p50', 'p99', 'max'] as const).map((name) => (
              <div key={name}>
                <span className="legend" data-series={name}>
                  {name}
                </span>
                {waits.count > 0 ? formatDuration(waits[name]) : '–'}
              </div>
            ))}
          </div>
          <TimeChart
            timed
            label={`Checkout time of ${address} over time`}
            lines={waitLines}
            data={[series.at, series.p99, series.p50]}
            format={tick}
            marks={marks}
          />
          <footer className="small muted">
            {clears.slice(-LISTED_CLEARS).map(({ at, interrupts, inUse }) => (
              <p key={at} className="failed">
                Cleared at {clock(at)} with {plural(inUse, 'connection')} in use.{' '}
                {interrupts === undefined
                  ? 'The log does not say whether that interrupted anything.'
                  : interrupts
                    ? 'It interrupted operations in flight.'
                    : 'It interrupted nothing.'}
              </p>
            ))}
            {totalsOf(pool)}
          </footer>
        </>
      )}
    </section>
  );
}
