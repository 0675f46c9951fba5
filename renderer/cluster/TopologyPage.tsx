import type { ReactNode } from 'react';
import { formatDate } from '../../shared/bson/date';
import type { ClusterState, RoleChange } from '../../shared/telemetry/fold';
import { roleLabels } from '../../shared/telemetry/records';
import { useSettings } from '../workspace/settings';
import { Split } from '../workspace/Split';
import { deploymentLabel } from './describe';
import { TopologyGraph } from './TopologyGraph';

function describeChange({ from, to }: RoleChange): string {
  if (!to) return 'Left the topology';
  return from ? `${roleLabels[from]} → ${roleLabels[to]}` : `Found as ${roleLabels[to].toLowerCase()}`;
}

function Changes({ changes }: { changes: readonly RoleChange[] }): ReactNode {
  const { timeZone } = useSettings();
  return (
    <section className="role-changes" aria-label="Role changes" tabIndex={0}>
      <table className="list-table">
        <thead>
          <tr>
            <th style={{ width: 112 }}>Time ({timeZone})</th>
            <th style={{ width: '22%' }}>Member</th>
            <th style={{ width: 176 }}>Change</th>
            <th>Error</th>
          </tr>
        </thead>
        <tbody>
          {changes.toReversed().map((change) => (
            <tr key={`${change.at} ${change.address}`}>
              <td className="mono muted">{formatDate(BigInt(Math.round(change.at)), timeZone)?.slice(11, 23)}</td>
              <td className="mono">{change.address}</td>
              <td>{describeChange(change)}</td>
              <td className="failed" title={change.error}>
                {change.error}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function TopologyPage({ cluster }: { cluster: ClusterState }): ReactNode {
  const leaderless = cluster.topology === 'replicaSet' && !cluster.servers.some(({ role }) => role === 'primary');
  return (
    <Split name="role changes" edge="bottom" size={160} minSize={72} pane={<Changes changes={cluster.changes} />}>
      <div className="toolbar">
        <h2 className="clip">{deploymentLabel(cluster)}</h2>
        {leaderless && <span className="badge failed">No primary</span>}
        <span className="grow" />
        <span className="legend" data-link="pooled">
          Has connections
        </span>
        <span className="legend" data-link="monitored">
          Heartbeats only
        </span>
        {cluster.topology === 'replicaSet' && (
          <span className="legend" data-link="oplog">
            Follows the primary
          </span>
        )}
      </div>
      <TopologyGraph cluster={cluster} />
    </Split>
  );
}
