import { Compass, FlaskConical, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { PLAYGROUND_ID } from '../../../shared/connections/identity';
import { connect } from '../../core/connections/connect';
import { NotConnected } from '../../core/connections/connection-status';
import { isOpen, useConnections } from '../../core/connections/connection-store';
import { Button } from '../../ui/Button';
import { shortcutLabel } from '../../ui/keys';
import { Placeholder } from '../../ui/states';
import { editConnection } from './connection-actions';

/** The window shows this while no tab is open. */
export function Welcome(): ReactNode {
  const { connections } = useConnections();
  const pending = connections.find(({ status }) => status.state === 'connecting' || status.state === 'failed');
  if (pending) return <NotConnected connection={pending} />;
  const playgroundOpen = connections.some((connection) => connection.id === PLAYGROUND_ID && isOpen(connection));
  const title = connections.some(isOpen) ? 'Pick a collection' : 'Connect to MongoDB';
  return (
    <Placeholder
      icon={Compass}
      title={title}
      detail={`Choose from the sidebar, or press ${shortcutLabel('$mod+K')} to search every collection and command.`}
    >
      <Button icon={Plus} onClick={() => editConnection()}>
        New connection
      </Button>
      {!playgroundOpen && (
        <Button icon={FlaskConical} onClick={() => connect(PLAYGROUND_ID)}>
          Start the playground
        </Button>
      )}
    </Placeholder>
  );
}
