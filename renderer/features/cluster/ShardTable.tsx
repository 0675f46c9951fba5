import type { ReactNode } from 'react';
import { formatDuration } from '../../../shared/quantities';
import { isConfigShard, shardRemarks, type ClusterLayout, type ReplicaSetView } from '../../../shared/sharding/layout';
import { MemberRole } from './ShardNodes';

interface NamedReplicaSet {
  name: string;
  set: ReplicaSetView;
  remarks: string;
}

function partsOf(layout: ClusterLayout): NamedReplicaSet[] {
  const { configServers, shards = [] } = layout;
  const parts = shards.map((shard): NamedReplicaSet => ({
    name: shard.name,
    set: shard,
    remarks: shardRemarks(layout, shard).join(' · '),
  }));
  if (!configServers || shards.some((shard) => isConfigShard(layout, shard))) return parts;
  return [...parts, { name: 'Config servers', set: configServers, remarks: '' }];
}

/** Lists every member behind the routers with its whole address, which the graph may have to shorten. */
export function ShardTable({ layout }: { layout: ClusterLayout }): ReactNode {
  const { activeRouters = [] } = layout;
  return (
    <>
      <table className="list-table natural selectable" aria-label="Members behind the routers">
        <thead>
          <tr>
            <th>Part</th>
            <th>Member</th>
            <th>As the router sees it now</th>
            <th title="From the router">Round trip</th>
            <th>Remarks</th>
          </tr>
        </thead>
        <tbody>
          {partsOf(layout).flatMap(({ name, set, remarks }) =>
            set.members.map((member) => (
              <tr key={`${name} ${member.address}`}>
                <td title={set.setName && `Replica set ${set.setName}`}>{name}</td>
                <td className="mono">{member.address}</td>
                <td>
                  <MemberRole member={member} />
                </td>
                <td>{member.roundTripMs !== undefined && formatDuration(member.roundTripMs)}</td>
                <td title={remarks}>{remarks}</td>
              </tr>
            )),
          )}
        </tbody>
      </table>
      {activeRouters.length > 0 && (
        <p className="muted small table-note selectable">
          Routers that reported to the config servers in the last minute, by their own names: {activeRouters.join(', ')}
        </p>
      )}
    </>
  );
}
