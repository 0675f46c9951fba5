import { Lock, ShieldAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { Protection } from '../../../shared/policy/policy';
import './protection.css';

/** `short` is for a row or a tab. */
export function ProtectionBadge({ policy, short }: { policy: Protection; short?: boolean }): ReactNode {
  return (
    <>
      {policy.production && <span className="badge production">{short ? 'PROD' : 'PRODUCTION'}</span>}
      {policy.readOnly &&
        (short ? (
          <Lock className="muted" role="img" aria-label="Read-only" />
        ) : (
          <span className="badge">Read-only</span>
        ))}
    </>
  );
}

export function ProductionBanner({ connection: { name, policy } }: { connection: ConnectionInfo }): ReactNode {
  if (!policy.production) return null;
  return (
    <div className="production-banner" role="note" aria-label="Production">
      <ShieldAlert />
      <strong>PRODUCTION</strong>
      <span className="clip">
        {name} · {policy.readOnly ? 'read-only' : 'each write asks first'}
      </span>
    </div>
  );
}
