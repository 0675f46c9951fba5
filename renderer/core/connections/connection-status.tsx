// These parts show a connection's state in a tab, a row or the status bar.
import { Unplug, WifiOff } from 'lucide-react';
import { type ReactNode } from 'react';
import { PLAYGROUND_ID } from '../../../shared/connections/identity';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { Button } from '../../ui/Button';
import { Placeholder } from '../../ui/states';
import { Slot } from '../registry/Slot';
import { connect, disconnect } from './connect';

export function ConnectionDot({ connection: { color, status } }: { connection: ConnectionInfo }): ReactNode {
  return <span className={status.state === 'connected' ? 'dot' : 'dot hollow'} style={{ color: `var(--${color})` }} />;
}

export function ReconnectingBanner({ connection }: { connection: ConnectionInfo }): ReactNode {
  if (connection.status.state !== 'reconnecting') return null;
  const { name, message } = connection.status.error;
  const cause = name === 'ConnectionFailed' ? `No server of ${connection.name} answers.` : message;
  return (
    <div className="banner warning" role="status">
      <WifiOff />
      {cause} Sextant keeps trying, and your tabs stay as they are.
    </div>
  );
}

/** Stands where data would be while the connection is not open. */
export function NotConnected({ connection }: { connection: ConnectionInfo }): ReactNode {
  const { id, name, status } = connection;
  if (status.state === 'connecting') {
    return (
      <Placeholder
        title={id === PLAYGROUND_ID ? 'Starting the playground' : `Connecting to ${name}`}
        detail={status.detail}
      >
        <Button onClick={() => disconnect(id)}>Cancel</Button>
      </Placeholder>
    );
  }
  if (status.state !== 'failed') {
    return (
      <Placeholder icon={Unplug} title={`${name} is not connected`}>
        <Button tone="primary" onClick={() => connect(id)}>
          Connect
        </Button>
      </Placeholder>
    );
  }
  return <Slot name="connectionFailure" connection={connection} error={status.error} />;
}
