import { skipToken } from '@tanstack/react-query';
import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ServerConnections } from '../../../shared/contract/cluster';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { formatCount } from '../../../shared/quantities';
import type { PoolView } from '../../../shared/telemetry/views/pools';
import { useCall } from '../../core/requests/use-request';
import { useSharesServers } from '../../core/topology/topology-store';
import { Button } from '../../ui/Button';
import { Problem, Spinner } from '../../ui/states';
import { SocketBudget } from './SocketBudget';

const USUAL_INSTANCES = 10;

function ServerTable({ server: { address, current, limit, groups, error } }: { server: ServerConnections }): ReactNode {
  return (
    <section aria-label={`Connections of ${address}`}>
      <h3>
        <span className="mono">{address}</span>
        {current !== undefined && limit !== undefined && (
          <span className="muted small">{` · ${formatCount(current)} of ${formatCount(limit)} open`}</span>
        )}
      </h3>
      {error && <Problem error={error} />}
      {groups.length > 0 && (
        <table className="list-table selectable">
          <thead>
            <tr>
              <th>Application</th>
              <th>Host</th>
              <th>Driver</th>
              <th className="numeric">Open</th>
              <th className="numeric">Active</th>
            </tr>
          </thead>
          <tbody>
            {groups.map(({ app, host, driver, open, active }, index) => (
              <tr key={index}>
                <td title={app}>{app ?? <span className="muted">no appName</span>}</td>
                <td className="mono">{host}</td>
                <td title={driver}>{driver}</td>
                <td className="numeric">{formatCount(open)}</td>
                <td className="numeric">{formatCount(active)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}

/** The servers are asked through the tab's connection, if that leads to the ones that the source used. */
export function ServerSide({
  connection,
  pools,
}: {
  connection: ConnectionInfo;
  pools: readonly PoolView[];
}): ReactNode {
  const same = useSharesServers(
    connection,
    pools.map(({ server }) => server.address),
  );
  const connectionId = connection.id;
  const { value: servers, error, restart } = useCall('cluster.serverConnections', same ? { connectionId } : skipToken);
  const tightest = servers?.filter(({ limit }) => limit).sort((a, b) => (a.limit ?? 0) - (b.limit ?? 0))[0];
  const { maxPoolSize, minPoolSize = 0 } = pools[0]?.pool.options ?? {};
  return (
    <div className="padded stack server-side" role="group" aria-label="Server side" tabIndex={0}>
      <SocketBudget
        known={{
          instances: USUAL_INSTANCES,
          clientsEach: 1,
          maxPoolSize: maxPoolSize || undefined,
          minPoolSize,
          limit: tightest?.limit,
          others: tightest?.current ?? 0,
        }}
      />
      <div className="row">
        <p className="grow">
          <strong>The servers’ own connections.</strong>{' '}
          <span className="muted">
            {same
              ? 'Of every client, as they are now.'
              : 'They are shown when this tab’s connection is open, and to the same servers.'}
          </span>
        </p>
        {same && (
          <Button compact icon={RefreshCw} onClick={restart}>
            Refresh
          </Button>
        )}
      </div>
      {error ? <Problem error={error} /> : same && !servers && <Spinner />}
      {servers?.map((server) => (
        <ServerTable key={server.address} server={server} />
      ))}
    </div>
  );
}
