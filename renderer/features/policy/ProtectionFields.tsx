import type { ReactNode } from 'react';
import type { Protection } from '../../../shared/policy/policy';
import { Checkbox, FieldNote } from '../../ui/fields';
import './policy.css';

const settings: readonly { name: keyof Protection; label: string; note: string }[] = [
  { name: 'readOnly', label: 'Read-only', note: 'Sextant refuses every write, $out and $merge included.' },
  { name: 'production', label: 'Production', note: 'The window is marked in red, and each write asks first.' },
  {
    name: 'journal',
    label: 'Keep an undo journal',
    note: 'Written documents are stored, unencrypted, in your profile folder. Turning this off deletes them.',
  },
];

export function protectionOf({ readOnly, production, journal }: Protection): Protection {
  return { readOnly, production, journal };
}

/** With `brief`, the fields take one row and their explanations become tips. */
export function ProtectionFields({
  value,
  onChange,
  brief,
}: {
  value: Protection;
  onChange: (value: Protection) => void;
  brief?: boolean;
}): ReactNode {
  return (
    <div className={brief ? 'row protection-row' : 'stack protection-list'}>
      {settings.map(({ name, label, note }) => (
        <div key={name} title={brief ? note : undefined}>
          <Checkbox
            label={label}
            checked={value[name]}
            onChange={(checked) => onChange({ ...value, [name]: checked })}
          />
          {!brief && <FieldNote note={note} />}
        </div>
      ))}
    </div>
  );
}
