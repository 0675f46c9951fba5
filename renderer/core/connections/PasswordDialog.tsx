import { useState, type ReactNode } from 'react';
import { secretLabels, type Secrets } from '../../../shared/connections/secret-names';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { call } from '../../ipc';
import { Dialog, SubmitButtons } from '../../ui/Dialog';
import { TextField } from '../../ui/fields';
import { notifyFailure } from '../../ui/toasts';

interface Props {
  connection: ConnectionInfo;
  given?: Secrets;
  close: () => void;
}

export function PasswordDialog({ connection, given = {}, close }: Props): ReactNode {
  const [secrets, setSecrets] = useState(given);
  const submit = (): void => {
    close();
    call('connections.connect', { id: connection.id, secrets }).catch(notifyFailure);
  };
  return (
    <Dialog
      title={`Connect to ${connection.name}`}
      onClose={close}
      onSubmit={submit}
      footer={<SubmitButtons label="Connect" onCancel={close} />}
    >
      <code className="muted clip">{connection.uri.replace(/\?.*/, '')}</code>
      {connection.asks.map((name) => (
        <TextField
          key={name}
          type="password"
          label={secretLabels[name]}
          value={secrets[name] ?? ''}
          onChange={(value) => setSecrets({ ...secrets, [name]: value })}
          note="Used until you disconnect, and not stored."
        />
      ))}
    </Dialog>
  );
}
