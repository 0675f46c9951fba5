import {
  Handle,
  MarkerType,
  Position,
  ReactFlow,
  useReactFlow,
  useViewportStore,
  type Edge,
  type Node,
  type NodeProps,
} from '@xyflow/react';
import '@xyflow/react/dist/base.css';
import { Compass } from 'lucide-react';
import { useEffect, useMemo, type ReactNode } from 'react';
import { formatDuration, plural } from '../../shared/quantities';
import type { ClusterState } from '../../shared/telemetry/fold';
import type { Pool } from '../../shared/telemetry/pool';
import type { ServerSnapshot } from '../../shared/telemetry/records';
import { poolLimit, serverLabel } from './describe';
import { RoleBadge } from './RoleBadge';

type MemberNode = Node<{ server: ServerSnapshot; pool?: Pool }, 'member'>;
type ClientNode = Node<{ open: number }, 'client'>;

const MEMBER = { width: 260, height: 104 };
const CLIENT = { width: 160, height: 64 };
const ROW_STEP = MEMBER.height + 28;
const MEMBERS_X = 320;
const REPLICATION_ROOM = 110;

function Member({ data: { server, pool } }: NodeProps<MemberNode>): ReactNode {
  const share = (count: number): string =>
    count === 0
      ? '0'
      : `max(3px, ${(100 * count) / Math.max(pool?.maxPoolSize ?? 0, (pool?.connections.size ?? 0) + (pool?.waiting ?? 0))}%)`;
  return (
    <div
      className="graph-card member"
      data-role={server.role}
      role="group"
      aria-label={`${server.address} ${serverLabel(server)}`}
    >
      <Handle id="client" type="target" position={Position.Left} />
      <Handle id="oplog-in" type="target" position={Position.Right} />
      <Handle id="oplog-out" type="source" position={Position.Right} />
      <div className="row">
        <RoleBadge server={server} />
        <span className="grow" />
        {server.roundTripMs !== undefined && (
          <span className="muted small" title="Round trip of the last heartbeat">
            {formatDuration(server.roundTripMs)}
          </span>
        )}
      </div>
      <code className="clip" title={server.address}>
        {server.address}
      </code>
      {server.error && (
        <span className="failed small member-error" title={server.error}>
          {server.error}
        </span>
      )}
      {!server.error && pool && (
        <>
          <div className="pool-bar">
            {(['inUse', 'idle', 'waiting'] as const).map((part) => (
              <span key={part} data-series={part} style={{ width: share(pool[part]) }} />
            ))}
          </div>
          <span className="muted small clip">{`${pool.inUse} in use · ${pool.idle} idle · ${pool.waiting} waiting · max ${poolLimit(pool)}`}</span>
        </>
      )}
    </div>
  );
}

function Client({ data }: NodeProps<ClientNode>): ReactNode {
  return (
    <div className="graph-card">
      <Handle type="source" position={Position.Right} />
      <strong className="row">
        <Compass /> Sextant’s client
      </strong>
      <span className="muted small">{plural(data.open, 'connection')}</span>
    </div>
  );
}

const nodeTypes = { member: Member, client: Client };

/** Members keep their places in an election, so that the eye can follow the change. */
function nodesOf({ servers, pools }: ClusterState): (MemberNode | ClientNode)[] {
  const open = [...pools.values()].reduce((sum, pool) => sum + pool.connections.size, 0);
  const middle = ((servers.length - 1) * ROW_STEP + MEMBER.height - CLIENT.height) / 2;
  const members = servers.map((server, index): MemberNode => ({
    id: server.address,
    type: 'member',
    position: { x: MEMBERS_X, y: index * ROW_STEP },
    data: { server, pool: pools.get(server.address) },
    ...MEMBER,
    measured: MEMBER,
  }));
  return [
    { id: 'client', type: 'client', position: { x: 0, y: middle }, data: { open }, ...CLIENT, measured: CLIENT },
    ...members,
  ];
}

function edgesOf({ servers, pools }: ClusterState): Edge[] {
  const primary = servers.find(({ role }) => role === 'primary');
  const links = servers.map(({ address, role }): Edge => ({
    id: `client ${address}`,
    source: 'client',
    target: address,
    targetHandle: 'client',
    className:
      role === 'unknown' ? 'link-down' : pools.get(address)?.connections.size ? 'link-pooled' : 'link-monitored',
  }));
  const followers = servers
    .filter(({ role }) => role === 'secondary')
    .flatMap(({ address }): Edge[] =>
      primary
        ? [
            {
              id: `oplog ${address}`,
              type: 'smoothstep',
              source: primary.address,
              sourceHandle: 'oplog-out',
              target: address,
              targetHandle: 'oplog-in',
              className: 'link-oplog',
              markerEnd: { type: MarkerType.ArrowClosed, color: 'var(--blue)', width: 16, height: 16 },
            },
          ]
        : [],
    );
  return [...links, ...followers];
}

function FitToPane({ members }: { members: number }): ReactNode {
  const flow = useReactFlow();
  const [width, height] = [useViewportStore((state) => state.width), useViewportStore((state) => state.height)];
  useEffect(() => {
    const size = {
      x: MEMBERS_X + MEMBER.width + REPLICATION_ROOM / 2,
      y: members * ROW_STEP - (ROW_STEP - MEMBER.height),
    };
    const zoom = Math.max(0.2, Math.min(1, (width - 48) / size.x, (height - 48) / size.y));
    void flow.setViewport({
      zoom,
      x: Math.round((width - size.x * zoom) / 2),
      y: Math.round((height - size.y * zoom) / 2),
    });
  }, [flow, members, width, height]);
  return null;
}

export function TopologyGraph({ cluster }: { cluster: ClusterState }): ReactNode {
  const [nodes, edges] = useMemo(() => [nodesOf(cluster), edgesOf(cluster)] as const, [cluster]);
  return (
    <div className="topology-graph" role="figure" aria-label="Topology graph">
      <ReactFlow
        {...{ nodes, edges, nodeTypes }}
        minZoom={0.2}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        proOptions={{ hideAttribution: true }}
      >
        <FitToPane members={cluster.servers.length} />
      </ReactFlow>
    </div>
  );
}
