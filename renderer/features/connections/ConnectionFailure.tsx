import type { ReactNode } from 'react';
import { PLAYGROUND_ID } from '../../../shared/connections/identity';
import { directTo, formatUri, parseUri, withOption, type UriParts } from '../../../shared/connections/uri';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { ErrorData } from '../../../shared/errors';
import { connect } from '../../core/connections/connect';
import { isWorthChecking } from '../../core/connections/connection-store';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Problem } from '../../ui/states';
import { notifyFailure } from '../../ui/toasts';
import { Checkup } from './Checkup';
import { editConnection, resetPlayground } from './connection-actions';

/** Shows why a connection failed, step by step, and what the user can do next. */
export default function ConnectionFailure({
  connection,
  error,
}: {
  connection: ConnectionInfo;
  error: ErrorData;
}): ReactNode {
  const { id } = connection;
  const { directAddress, hostKey, transient } = error;
  const saved = id !== PLAYGROUND_ID;
  const isReplaced = error.name === 'DeploymentReplaced';
  const edit = (change: (parts: UriParts) => UriParts): void =>
    editConnection(connection, formatUri(change(parseUri(connection.uri))));
  return (
    <div className="padded stack connection-failure">
      <Problem error={error}>
        {hostKey ? (
          <Button
            tone="primary"
            onClick={() => void call('connections.trustHostKey', { id, hostKey }).catch(notifyFailure)}
          >
            Trust this key
          </Button>
        ) : (
          <Button tone={isReplaced ? 'primary' : undefined} onClick={() => connect(id)}>
            {isReplaced ? 'Reconnect' : 'Try again'}
          </Button>
        )}
        {saved ? (
          <Button onClick={() => editConnection(connection)}>Edit connection</Button>
        ) : (
          <Button onClick={resetPlayground}>Reset…</Button>
        )}
        {saved && directAddress && (
          <Button onClick={() => edit((parts) => directTo(parts, directAddress))}>Use a direct connection</Button>
        )}
        {transient && <span className="muted">Sextant keeps trying.</span>}
      </Problem>
      {saved && isWorthChecking(error) && (
        <Checkup
          key={error.message}
          id={id}
          shown={error}
          onFix={([name, value]) => edit((parts) => withOption(parts, name, value))}
        />
      )}
    </div>
  );
}
