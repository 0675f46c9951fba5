import { useState, type ReactNode } from 'react';
import { isSshOption, sshOf, sshOptionNames, SSH_PORT } from '../../../shared/connections/ssh';
import { optionOf } from '../../../shared/connections/uri';
import { Field, FieldNote, Segmented, Select, type Choice } from '../../ui/fields';
import { OptionFile, OptionSecret, OptionText, withOptions, type FormSection } from './option-fields';

type TunnelKind = 'none' | 'ssh' | 'socks';

const kinds: readonly Choice<TunnelKind>[] = [
  { value: 'none', label: 'None' },
  { value: 'ssh', label: 'SSH' },
  { value: 'socks', label: 'SOCKS5 proxy' },
];
const logins: readonly Choice<string>[] = [
  { value: 'key', label: 'Key file' },
  { value: 'agent', label: 'Agent' },
  { value: 'password', label: 'Password' },
];
const NO_TUNNEL = Object.fromEntries(
  [...sshOptionNames, 'proxyHost', 'proxyPort', 'proxyUsername', 'proxyPassword'].map((name) => [name, '']),
);

function SshFields({ form }: { form: FormSection }): ReactNode {
  const { parts, onChange } = form;
  const auth = optionOf(parts, 'sshAuth') ?? sshOf(parts)?.auth ?? 'key';
  // A key was confirmed for one server, and says nothing of another.
  const address: FormSection = { ...form, onChange: (next) => onChange(withOptions(next, { sshHostKey: '' })) };
  return (
    <>
      <div className="field-grid thirds">
        <OptionText form={address} name="sshHost" label="SSH host" placeholder="A name, or an alias" />
        <OptionText form={address} name="sshPort" label="SSH port" placeholder={`From SSH config, or ${SSH_PORT}`} />
        <OptionText form={form} name="sshUser" label="SSH user" placeholder="From SSH config" />
        <Field label="SSH login">
          <Select
            label="SSH login"
            value={auth}
            choices={logins}
            onChange={(sshAuth) =>
              onChange(withOptions(parts, { sshAuth, sshPassword: '', sshKeyFile: '', sshKeyPassphrase: '' }))
            }
          />
        </Field>
        {auth === 'password' && <OptionSecret form={form} name="sshPassword" label="SSH password" />}
        {auth === 'key' && (
          <OptionFile form={form} name="sshKeyFile" label="Private key" placeholder="From SSH config" />
        )}
        {auth === 'key' && <OptionSecret form={form} name="sshKeyPassphrase" label="Passphrase" placeholder="None" />}
      </div>
      <OptionText form={form} name="sshHostKey" label="Host key" placeholder="You confirm it on the first connection" />
      {optionOf(parts, 'sshJumpKeys') && <OptionText form={form} name="sshJumpKeys" label="Jump host keys" />}
      <FieldNote note="Under General, name the hosts as the SSH server knows them. Every member is reached through it." />
    </>
  );
}

export function TunnelFields({ form }: { form: FormSection }): ReactNode {
  const { parts, onChange } = form;
  const [chosen, setChosen] = useState<TunnelKind>('none');
  const kind = parts.options.some(isSshOption)
    ? 'ssh'
    : parts.options.some(([name]) => /^proxy/i.test(name))
      ? 'socks'
      : chosen;
  const choose = (next: TunnelKind): void => {
    setChosen(next);
    onChange(withOptions(parts, { ...NO_TUNNEL, sshAuth: next === 'ssh' ? 'key' : '' }));
  };
  return (
    <>
      <div>
        <Segmented label="Tunnel" value={kind} choices={kinds} onChange={choose} />
      </div>
      {kind === 'none' && <FieldNote note="The servers are reached directly from this computer." />}
      {kind === 'ssh' && <SshFields form={form} />}
      {kind === 'socks' && (
        <div className="field-grid">
          <OptionText form={form} name="proxyHost" label="Proxy host" />
          <OptionText form={form} name="proxyPort" label="Proxy port" placeholder="1080" />
          <OptionText form={form} name="proxyUsername" label="Proxy user" placeholder="None" />
          <OptionSecret form={form} name="proxyPassword" label="Proxy password" />
        </div>
      )}
    </>
  );
}
