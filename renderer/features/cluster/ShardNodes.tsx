// This file draws the part of the topology graph that stands behind the routers: the config servers and the shards.
import { Handle, Position, type Node, type NodeProps } from '@xyflow/react';
import { BookKey, Boxes, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../../shared/quantities';
import {
  lacksPrimary,
  shardRemarks,
  type ClusterLayout,
  type ReplicaSetView,
  type SetMemberView,
} from '../../../shared/sharding/layout';
import { shortAddress } from '../../core/topology/describe-topology';
import { RoleBadge } from '../../core/topology/RoleBadge';

export type ConfigNode = Node<{ set: ReplicaSetView }, 'config'>;
export type ShardsNode = Node<{ layout: ClusterLayout; columns: number }, 'shards'>;

interface Size {
  width: number;
  height: number;
}

// These match the sizes in cluster.css.
const CARD_WIDTH = 260;
const CARD_FRAME = 40;
const MEMBER_ROW = 20;
const GROUP_HEADING = 22;
const GAP = 8;

export function setSize({ members }: ReplicaSetView): Size {
  return { width: CARD_WIDTH, height: CARD_FRAME + members.length * MEMBER_ROW };
}

/** The pane is wider than it is tall, so more than a few shards stand in several columns. */
export function shardGrid(shards: readonly ReplicaSetView[]): Size & { columns: number } {
  const columns = Math.max(1, Math.round(Math.sqrt(shards.length / 2)));
  const rows = Math.max(1, Math.ceil(shards.length / columns));
  const cardHeight = Math.max(0, ...shards.map((shard) => setSize(shard).height));
  return {
    columns,
    width: columns * (CARD_WIDTH + GAP) + GAP,
    height: GROUP_HEADING + rows * (cardHeight + GAP) + GAP,
  };
}

/** Shows nothing where the router does not give the member's state. */
export function MemberRole({ member: { address, role } }: { member: SetMemberView }): ReactNode {
  const error = role === 'unknown' ? 'The router cannot reach it.' : undefined;
  return role && <RoleBadge server={{ address, role, error }} />;
}

interface CardProps {
  icon: LucideIcon;
  title: string;
  set: ReplicaSetView;
  remarks?: string;
}

function SetCard({ icon: Icon, title, set, remarks }: CardProps): ReactNode {
  const leaderless = lacksPrimary(set);
  return (
    <div className="graph-card set-card" data-role={leaderless ? 'unknown' : undefined} role="group" aria-label={title}>
      <div className="row">
        <Icon className="muted" />
        <strong className="clip" title={title}>
          {title}
        </strong>
        <span className="muted small clip right set-remarks" title={remarks}>
          {remarks}
        </span>
        {leaderless && <span className="badge failed">No primary</span>}
      </div>
      {set.members.map((member) => (
        <div key={member.address} className="row">
          <code className="clip grow" title={member.address}>
            {shortAddress(member.address).replace(/:27017$/, '')}
          </code>
          <MemberRole member={member} />
        </div>
      ))}
    </div>
  );
}

export function ConfigServers({ data: { set } }: NodeProps<ConfigNode>): ReactNode {
  return (
    <>
      <Handle type="target" position={Position.Right} />
      <SetCard icon={BookKey} title="Config servers" set={set} />
    </>
  );
}

export function Shards({ data: { layout, columns } }: NodeProps<ShardsNode>): ReactNode {
  const { shards = [] } = layout;
  return (
    <div className="shard-group" style={{ gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))` }}>
      <Handle type="target" position={Position.Left} />
      <span className="muted small">{plural(shards.length, 'shard')}</span>
      {shards.map((shard) => (
        <SetCard
          key={shard.name}
          icon={Boxes}
          title={shard.name}
          set={shard}
          remarks={shardRemarks(layout, shard).join(' · ')}
        />
      ))}
    </div>
  );
}
