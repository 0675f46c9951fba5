import { useState, type ReactNode } from 'react';
import { conventionsProblem, type Conventions } from '../../../shared/editing/conventions';
import { namespaceOf, type Target } from '../../../shared/query/target';
import { useCall } from '../../core/requests/use-request';
import { call } from '../../ipc';
import { Dialog, SubmitButtons } from '../../ui/Dialog';
import { FieldNote, TextField } from '../../ui/fields';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { conventionsFor } from '../documents/edit-rules';

type Texts = Record<keyof Conventions, string>;

const parts: readonly { name: keyof Conventions; label: string; note: string; usual?: RegExp }[] = [
  {
    name: 'version',
    label: 'Version field',
    note: 'A save stops if it has moved since you read the document, and raises it by one.',
    usual: /^_*(v|version|rev|revision)$/i,
  },
  {
    name: 'created',
    label: 'Created field',
    note: 'Set to the time of an insert, and never changed.',
    usual: /^(date_?)?created(_?(at|on))?$/i,
  },
  {
    name: 'updated',
    label: 'Updated field',
    note: 'Set to the time of each insert, save and bulk update.',
    usual: /^(last_?)?(updated|modified)(_?(at|on))?$/i,
  },
  {
    name: 'readOnly',
    label: 'Read-only fields',
    note: 'With commas between them. Edits and bulk updates refuse to change them.',
  },
];

function conventionsIn({ version, created, updated, readOnly }: Texts): Conventions {
  const named = (text: string): string | undefined => text.trim() || undefined;
  return {
    version: named(version),
    created: named(created),
    updated: named(updated),
    readOnly: readOnly.split(',').flatMap((text) => named(text) ?? []),
  };
}

export default function ConventionsDialog({ target, close }: { target: Target; close: () => void }): ReactNode {
  const [texts, setTexts] = useState((): Texts => {
    const { version = '', created = '', updated = '', readOnly } = conventionsFor({ target });
    return { version, created, updated, readOnly: readOnly.join(', ') };
  });
  const { value: sampled = [] } = useCall('documents.sampleFields', { target });
  const conventions = conventionsIn(texts);
  const problem = conventionsProblem(conventions);
  const { run, error } = useAction(() => call('policy.setConventions', { target, conventions }).then(close));
  return (
    <Dialog
      title={`Conventions of ${namespaceOf(target)}`}
      width={520}
      onClose={close}
      onSubmit={run}
      footer={<SubmitButtons label="Save" disabled={Boolean(problem)} onCancel={close} />}
    >
      <p className="muted">
        Your application’s own rules, for Sextant to follow when it writes here. Leave a field empty for none.
      </p>
      {parts.map(({ name, label, note, usual }) => {
        const likely = texts[name] === '' && sampled.find(({ path }) => usual?.test(path))?.path;
        const offer = likely && (
          <button type="button" className="link" onClick={() => setTexts({ ...texts, [name]: likely })}>
            Use {likely}
          </button>
        );
        return (
          <TextField
            key={name}
            className="mono"
            label={label}
            placeholder="none"
            value={texts[name]}
            onChange={(text) => setTexts({ ...texts, [name]: text })}
            note={
              <>
                {note} {offer}
              </>
            }
          />
        );
      })}
      <FieldNote problem={problem} />
      {error && <Problem error={error} />}
    </Dialog>
  );
}
