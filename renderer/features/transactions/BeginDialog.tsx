import { useState, type ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { formOf, readForm } from '../../../shared/policy/access-form';
import { layersFor, NO_TRANSACTIONS } from '../../../shared/policy/policy';
import { useCapabilities } from '../../core/connections/capabilities';
import { call } from '../../ipc';
import { Dialog, SubmitButtons } from '../../ui/Dialog';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { AccessFields } from '../policy/AccessFields';

export default function BeginDialog({
  connection,
  close,
}: {
  connection: ConnectionInfo;
  close: () => void;
}): ReactNode {
  const [form, setForm] = useState(() => formOf({}));
  const { access, problems } = readForm(form);
  const { run, running, error } = useAction(() =>
    call('transactions.begin', { connectionId: connection.id, access }).then(close),
  );
  const capabilities = useCapabilities(connection.id);
  if (capabilities?.server.topology === 'standalone') {
    return (
      <Dialog title={`${connection.name} has no transactions`} onClose={close}>
        <p>{NO_TRANSACTIONS.message}</p>
        <p className="muted selectable">{NO_TRANSACTIONS.hint}</p>
      </Dialog>
    );
  }
  const footer = (
    <SubmitButtons
      label="Begin"
      disabled={running || Object.keys(problems).length > 0}
      takesFocus={form.w === 'inherit' && form.level === 'inherit'}
      onCancel={close}
    />
  );
  return (
    <Dialog
      title={`Begin a transaction on ${connection.name}`}
      width={720}
      barred={capabilities?.lacking.transactions}
      onClose={close}
      onSubmit={run}
      footer={footer}
    >
      <p className="muted">
        Every tab of this connection then reads and writes inside it. Nobody else sees its changes until you commit, and
        others who write to the same documents wait. The server allows it a limited time, usually a minute.
      </p>
      <AccessFields transaction form={form} onChange={setForm} layers={layersFor(connection, {}, access)} />
      {error && <Problem error={error} />}
    </Dialog>
  );
}
