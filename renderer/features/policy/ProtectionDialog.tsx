import { useState, type ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { call } from '../../ipc';
import { Dialog, SubmitButtons } from '../../ui/Dialog';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { ProtectionFields, protectionOf } from './ProtectionFields';

export default function ProtectionDialog({
  connection,
  close,
}: {
  connection: ConnectionInfo;
  close: () => void;
}): ReactNode {
  const [protection, setProtection] = useState(protectionOf(connection.policy));
  const { run, error } = useAction(() =>
    call('policy.protect', { connectionId: connection.id, protection }).then(close),
  );
  return (
    <Dialog
      title={`Protection of ${connection.name}`}
      onClose={close}
      onSubmit={run}
      footer={<SubmitButtons label="Save" onCancel={close} />}
    >
      <ProtectionFields value={protection} onChange={setProtection} />
      {error && <Problem error={error} />}
    </Dialog>
  );
}
