import { CircleDashed, CircleOff, Copy, Crown, Route, Scale, Server, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ServerRole, ServerSnapshot } from '../../../shared/telemetry/records';
import { serverLabel } from './describe-topology';
import './role.css';

const icons: Readonly<Record<ServerRole, LucideIcon>> = {
  primary: Crown,
  secondary: Copy,
  arbiter: Scale,
  standalone: Server,
  mongos: Route,
  loadBalancer: Route,
  other: CircleDashed,
  unknown: CircleOff,
};

export function RoleBadge({ server }: { server: ServerSnapshot }): ReactNode {
  const Icon = icons[server.role];
  return (
    <span className="role" data-role={server.role}>
      <Icon />
      {serverLabel(server)}
    </span>
  );
}
