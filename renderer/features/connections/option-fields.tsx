// Each of these controls stands for one option of a connection string.
import { FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OptionProblems } from '../../../shared/connections/options';
import type { SecretName } from '../../../shared/connections/secret-names';
import { optionOf, withOption, type UriParts } from '../../../shared/connections/uri';
import { IconButton } from '../../ui/Button';
import { Checkbox, TextField } from '../../ui/fields';
import { choosePath } from '../../ui/files';

export interface FormSection {
  parts: UriParts;
  problems: OptionProblems;
  /** The secrets that the keychain holds, which the form leaves blank. */
  stored: readonly SecretName[];
  onChange: (parts: UriParts) => void;
}

interface OptionProps {
  form: FormSection;
  name: string;
  label: string;
  placeholder?: string;
  note?: string;
}

export function withOptions(parts: UriParts, changes: Readonly<Record<string, string>>): UriParts {
  return Object.entries(changes).reduce((all, [name, value]) => withOption(all, name, value), parts);
}

export function OptionText({
  form: { parts, problems, onChange },
  name,
  ...field
}: OptionProps & { type?: 'password' }): ReactNode {
  return (
    <TextField
      value={optionOf(parts, name) ?? ''}
      problem={problems[name]}
      onChange={(value) => onChange(withOption(parts, name, value))}
      {...field}
    />
  );
}

export function OptionSecret(props: OptionProps & { name: SecretName }): ReactNode {
  return (
    <OptionText
      type="password"
      {...props}
      placeholder={props.form.stored.includes(props.name) ? 'In the keychain' : props.placeholder}
    />
  );
}

export function OptionFile(props: OptionProps): ReactNode {
  const { form, name, label } = props;
  const choose = (): void => choosePath('file', label, (path) => form.onChange(withOption(form.parts, name, path)));
  return (
    <div className="option-file">
      <OptionText {...props} />
      <IconButton tone="plain" label={`Choose: ${label}`} icon={FolderOpen} onClick={choose} />
    </div>
  );
}

/** The option is written only where it differs from `usual`. */
export function OptionSwitch({
  form: { parts, onChange },
  name,
  label,
  usual = false,
}: OptionProps & { usual?: boolean }): ReactNode {
  return (
    <Checkbox
      label={label}
      checked={(optionOf(parts, name) ?? String(usual)) === 'true'}
      onChange={(on) => onChange(withOption(parts, name, on === usual ? '' : String(on)))}
    />
  );
}
