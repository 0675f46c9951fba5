import type { ReactNode } from 'react';
import { mechanismOf } from '../../../shared/connections/options';
import { optionOf, withOption } from '../../../shared/connections/uri';
import { Checkbox, Field, FieldNote, Select, TextField, type Choice } from '../../ui/fields';
import { OptionSwitch, OptionText, withOptions, type FormSection } from './option-fields';

const mechanisms: readonly Choice<string>[] = [
  { value: 'DEFAULT', label: 'Password, or none' },
  { value: 'SCRAM-SHA-256', label: 'SCRAM-SHA-256' },
  { value: 'SCRAM-SHA-1', label: 'SCRAM-SHA-1' },
  { value: 'MONGODB-X509', label: 'X.509 certificate' },
  { value: 'PLAIN', label: 'PLAIN (LDAP)' },
  { value: 'MONGODB-AWS', label: 'AWS credentials' },
];
const TOKEN = 'AWS_SESSION_TOKEN:';

export function GeneralFields({ form }: { form: FormSection }): ReactNode {
  const { parts, problems, stored, onChange } = form;
  const part = (
    name: 'hosts' | 'username' | 'password' | 'database',
  ): { value: string; onChange: (value: string) => void } => ({
    value: parts[name],
    onChange: (value) => onChange({ ...parts, [name]: value }),
  });
  const mechanism = mechanismOf(parts);
  const aws = mechanism === 'MONGODB-AWS';
  const certificate = mechanism === 'MONGODB-X509';
  const setMechanism = (next: string): void => {
    const changed = withOptions(parts, {
      authMechanism: next === 'DEFAULT' ? '' : next,
      authMechanismProperties: '',
      ...(/X509|AWS|PLAIN/.test(mechanism + next) && { authSource: '' }),
    });
    onChange(next === 'MONGODB-X509' ? { ...changed, username: '', password: '' } : changed);
  };
  return (
    <>
      <TextField
        label="Hosts"
        placeholder={parts.srv ? 'cluster.example.com' : 'db1.example.com:27017, db2.example.com:27017'}
        {...part('hosts')}
      />
      <div className="row switches">
        <Checkbox label="SRV record" checked={parts.srv} onChange={(srv) => onChange({ ...parts, srv })} />
        <OptionSwitch form={form} name="directConnection" label="Direct connection" />
        <FieldNote problem={problems.directConnection} />
      </div>
      <div className="field-grid thirds">
        <Field label="Login">
          <Select label="Login" value={mechanism} choices={mechanisms} onChange={setMechanism} />
        </Field>
        {!certificate && (
          <>
            <TextField label={aws ? 'Access key id' : 'User name'} {...part('username')} />
            <TextField
              label={aws ? 'Secret access key' : 'Password'}
              type="password"
              problem={/^<\w+>$/.test(parts.password) ? `Replace ${parts.password} with the password.` : undefined}
              placeholder={stored.includes('password') ? 'In the keychain' : ''}
              {...part('password')}
            />
          </>
        )}
        {aws && (
          <TextField
            label="Session token"
            type="password"
            placeholder={stored.includes('authMechanismProperties') ? 'In the keychain' : ''}
            value={optionOf(parts, 'authMechanismProperties')?.replace(TOKEN, '') ?? ''}
            onChange={(token) => onChange(withOption(parts, 'authMechanismProperties', token && TOKEN + token))}
          />
        )}
        {!aws && !certificate && mechanism !== 'PLAIN' && (
          <OptionText
            form={form}
            name="authSource"
            label="Authentication database"
            placeholder={parts.database || 'admin'}
          />
        )}
        <TextField label="Default database" {...part('database')} />
        <OptionText form={form} name="replicaSet" label="Replica set" />
      </div>
      <FieldNote
        problem={problems.authMechanism}
        note={
          (aws &&
            !parts.username &&
            'Without keys, those of the environment, of ~/.aws or of the instance’s role are used.') ||
          (mechanism === 'PLAIN' && 'PLAIN sends the password as it is, so turn TLS on.')
        }
      />
    </>
  );
}
