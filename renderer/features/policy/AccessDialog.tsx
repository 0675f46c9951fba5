import { useState, type ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import {
  accessProblem,
  effectiveAccess,
  accessPresets,
  type Access,
  type AccessLayer,
} from '../../../shared/policy/access';
import { formOf, readForm, type AccessForm } from '../../../shared/policy/access-form';
import { layersFor, type PolicyScope } from '../../../shared/policy/policy';
import { clip } from '../../../shared/syntax/preview';
import { announceDocumentsChanged } from '../../core/data-changes/data-changes';
import { useTransaction } from '../../core/transactions/transaction-store';
import { call } from '../../ipc';
import { Dialog, SubmitButtons } from '../../ui/Dialog';
import { Field, FieldNote, Segmented } from '../../ui/fields';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { AccessFields } from './AccessFields';

const NAME_CHARS = 18;

const choices: readonly { value: string; label: string; access: Access; note: string }[] = [
  { value: 'inherit', label: 'Inherit all', access: {}, note: 'Nothing is set at this level.' },
  {
    value: 'strong',
    label: 'Strong',
    access: accessPresets.strong,
    note: 'Reads the primary, and only what cannot be rolled back.',
  },
  {
    value: 'monotonic',
    label: 'Monotonic',
    access: accessPresets.monotonic,
    note: 'Reads a secondary, but never anything older than this connection has read or written.',
  },
  {
    value: 'eventual',
    label: 'Eventual',
    access: accessPresets.eventual,
    note: 'Reads the nearest member, which may be behind. A write may be lost in a failover.',
  },
];

const sameForm = (a: AccessForm, b: AccessForm): boolean => JSON.stringify(a) === JSON.stringify(b);

export default function AccessDialog({
  connection,
  scope,
  close,
}: {
  connection: ConnectionInfo;
  scope: PolicyScope;
  close: () => void;
}): ReactNode {
  const connectionId = connection.id;
  const [fromUri, ...stored] = layersFor(connection, scope) as [AccessLayer, ...AccessLayer[]];
  const [forms, setForms] = useState(() => stored.map(([, access]) => formOf(access)));
  const [depth, setDepth] = useState(stored.length - 1);
  const transaction = useTransaction(connectionId);
  const form = forms[depth] ?? formOf({});
  const read = forms.map(readForm);
  const layers = [fromUri, ...stored.map(([source], index): AccessLayer => [source, read[index]?.access ?? {}])];
  const clash = stored.map((_, index) => accessProblem(effectiveAccess(layers.slice(0, index + 2)))).find(Boolean);
  const preset = choices.find(({ access }) => sameForm(formOf(access), form));
  const setForm = (next: AccessForm): void => setForms(forms.with(depth, next));

  const { run, error } = useAction(async () => {
    const scopes: PolicyScope[] = [
      {},
      { database: scope.database },
      { database: scope.database, collection: scope.collection },
    ];
    for (const [index, { access }] of read.entries()) {
      if (!sameForm(formOf(access), formOf(stored[index]?.[1] ?? {})))
        await call('policy.setAccess', { connectionId, scope: scopes[index] ?? {}, access });
    }
    close();
    announceDocumentsChanged({ connectionId });
  });

  const names = [
    `Connection ${clip(connection.name, NAME_CHARS)}`,
    `Database ${clip(scope.database ?? '', NAME_CHARS)}`,
    `Collection ${clip(scope.collection ?? '', NAME_CHARS)}`,
  ];
  const mistaken = read.findIndex(({ problems }) => Object.keys(problems).length > 0);
  return (
    <Dialog
      title="Read and write settings"
      width={720}
      onClose={close}
      onSubmit={run}
      footer={<SubmitButtons label="Save" disabled={mistaken >= 0 || Boolean(clash)} onCancel={close} />}
    >
      <Field label="Level">
        <div>
          <Segmented
            label="Level"
            value={String(depth)}
            choices={stored.map((_, index) => ({ value: String(index), label: names[index] ?? '' }))}
            onChange={(next) => setDepth(Number(next))}
          />
        </div>
      </Field>
      <Field label="Preset" note={preset?.note ?? 'Your own choice.'}>
        <div>
          <Segmented
            label="Preset"
            value={preset?.value ?? ''}
            choices={choices}
            onChange={(next) => setForm(formOf(choices.find(({ value }) => value === next)?.access ?? {}))}
          />
        </div>
      </Field>
      <AccessFields form={form} onChange={setForm} layers={layers.slice(0, depth + 2)} />
      <FieldNote
        problem={
          clash ??
          (mistaken >= 0 && mistaken !== depth
            ? `The settings of the ${stored[mistaken]?.[0]} have a mistake.`
            : undefined)
        }
        note={transaction && 'A transaction is open, and keeps its own settings until it ends.'}
      />
      {error && <Problem error={error} />}
    </Dialog>
  );
}
