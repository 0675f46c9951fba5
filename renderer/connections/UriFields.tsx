// The form's view of a connection string.
import type { ReactNode } from 'react';
import { optionOf, withOption, type UriParts } from '../../shared/connections/uri';
import { Checkbox, Field, Select, TextField, type Choice } from '../ui/fields';

const readPreferences: readonly Choice<string>[] = [
  { value: 'primary', label: 'Primary' },
  { value: 'primaryPreferred', label: 'Primary preferred' },
  { value: 'secondary', label: 'Secondary' },
  { value: 'secondaryPreferred', label: 'Secondary preferred' },
  { value: 'nearest', label: 'Nearest' },
];

interface Props {
  parts: UriParts;
  passwordStored: boolean;
  onChange: (parts: UriParts) => void;
}

export function UriFields({ parts, passwordStored, onChange }: Props): ReactNode {
  const part = (
    name: 'hosts' | 'username' | 'password' | 'database',
  ): { value: string; onChange: (value: string) => void } => ({
    value: parts[name],
    onChange: (value) => onChange({ ...parts, [name]: value }),
  });
  const option = (name: string, unset: string = ''): { value: string; onChange: (value: string) => void } => ({
    value: optionOf(parts, name) ?? unset,
    onChange: (value) => onChange(withOption(parts, name, value === unset ? '' : value)),
  });
  const tls = (optionOf(parts, 'tls') ?? optionOf(parts, 'ssl') ?? String(parts.srv)) === 'true';
  const setTls = (on: boolean): void =>
    onChange(withOption(withOption(parts, 'ssl', ''), 'tls', on === parts.srv ? '' : String(on)));
  const direct = option('directConnection', 'false');
  return (
    <>
      <TextField
        label="Hosts"
        placeholder={parts.srv ? 'cluster.example.com' : 'db1.example.com:27017, db2.example.com:27017'}
        {...part('hosts')}
      />
      <div className="row connection-switches">
        <Checkbox label="SRV record" checked={parts.srv} onChange={(srv) => onChange({ ...parts, srv })} />
        <Checkbox label="TLS" checked={tls} onChange={setTls} />
        <Checkbox
          label="Direct connection"
          checked={direct.value === 'true'}
          onChange={(on) => direct.onChange(String(on))}
        />
      </div>
      <div className="field-grid connection-grid">
        <TextField label="User name" {...part('username')} />
        <TextField
          label="Password"
          type="password"
          problem={/^<\w+>$/.test(parts.password) ? `Replace ${parts.password} with the password.` : undefined}
          placeholder={passwordStored ? 'In the keychain' : ''}
          {...part('password')}
        />
        <TextField label="Authentication database" placeholder={parts.database || 'admin'} {...option('authSource')} />
        <TextField label="Default database" {...part('database')} />
        <TextField label="Replica set" {...option('replicaSet')} />
        <Field label="Read preference">
          <Select label="Read preference" choices={readPreferences} {...option('readPreference', 'primary')} />
        </Field>
      </div>
    </>
  );
}
