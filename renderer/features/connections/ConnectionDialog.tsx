import { Check } from 'lucide-react';
import { RadioGroup } from 'radix-ui';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { connectionColors, type ConnectionColor } from '../../../shared/connections/identity';
import { usesTls } from '../../../shared/connections/options';
import type { Secrets } from '../../../shared/connections/secret-names';
import { namesOf, neededSecrets, splitSecrets } from '../../../shared/connections/secrets';
import { formatUri, type UriParts } from '../../../shared/connections/uri';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { errorData, isCancelled } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Checkbox, Field, FieldNote, TextField } from '../../ui/fields';
import { PageTabs } from '../../ui/PageTabs';
import { ProtectionFields } from '../policy/ProtectionFields';
import './connections.css';
import { DriverFields } from './DriverFields';
import { GeneralFields } from './GeneralFields';
import { TestOutcome, type TestAttempt } from './TestOutcome';
import { TlsFields } from './TlsFields';
import { TunnelFields } from './TunnelFields';
import { useProtection } from './use-protection';
import { useUriForm } from './use-uri-form';

interface Props {
  connection?: ConnectionInfo;
  initialUri: string;
  keychain: boolean;
  close: () => void;
  onSaved: (id: string, secrets?: Secrets) => void;
}

const sections = [
  { value: 'general', label: 'General', Fields: GeneralFields, options: /^(auth|direct)/ },
  { value: 'tls', label: 'TLS', Fields: TlsFields, options: /^tls/ },
  { value: 'tunnel', label: 'Tunnel', Fields: TunnelFields, options: /^(ssh|proxy)/ },
  { value: 'driver', label: 'Pool and timeouts', Fields: DriverFields, options: /^/ },
] as const;

/** The element grows as its checks come in, so it is scrolled into view each time. */
function keepInView(element: HTMLElement | null): (() => void) | undefined {
  if (!element) return undefined;
  const observer = new ResizeObserver(() => element.scrollIntoView({ block: 'nearest' }));
  observer.observe(element);
  return () => observer.disconnect();
}

function ColorField({
  color,
  onChange,
}: {
  color: ConnectionColor;
  onChange: (color: ConnectionColor) => void;
}): ReactNode {
  return (
    <Field label="Colour">
      <RadioGroup.Root
        className="swatches"
        aria-label="Colour"
        value={color}
        onValueChange={(next) => onChange(next as ConnectionColor)}
      >
        {connectionColors.map((name) => (
          <RadioGroup.Item key={name} value={name} aria-label={name} style={{ background: `var(--${name})` }}>
            {name === color && <Check />}
          </RadioGroup.Item>
        ))}
      </RadioGroup.Root>
    </Field>
  );
}

export function ConnectionDialog({ connection, initialUri, keychain, close, onSaved }: Props): ReactNode {
  const id = connection?.id;
  const form = useUriForm(initialUri);
  const [section, setSection] = useState<(typeof sections)[number]['value']>('general');
  const [name, setName] = useState(connection?.name ?? '');
  const [color, setColor] = useState(connection?.color ?? 'blue');
  const protection = useProtection(connection, form.parts);
  const [remember, setRemember] = useState(true);
  const [revealed, setRevealed] = useState(false);
  const [outcome, setOutcome] = useState<TestAttempt>();
  const testing = useRef<AbortController>(undefined);
  const saving = useRef(false);
  const { uri, text, parts, problems } = form;
  const { Fields } = sections.find(({ value }) => value === section) ?? sections[0];
  const sectionOf = (option: string): (typeof sections)[number] | undefined =>
    sections.find(({ options }) => options.test(option));
  const [elsewhere, problem] = Object.entries(problems).find(([option]) => sectionOf(option)?.value !== section) ?? [];
  const hasSecrets = neededSecrets(parts).length + namesOf(splitSecrets(parts).secrets).length > 0;
  const firstHost = form.parts.hosts.split(',')[0]?.trim().slice(0, limits.nameChars) ?? '';

  useEffect(() => () => testing.current?.abort(), []);

  const test = (tested: string): void => {
    testing.current?.abort();
    testing.current = new AbortController();
    setOutcome({ uri: tested });
    call('connections.test', { id, uri: tested }, testing.current.signal).then(
      (result) => setOutcome({ uri: tested, result }),
      (error: unknown) => isCancelled(error) || setOutcome({ uri: tested, error: errorData(error) }),
    );
  };

  const retry = (change: (before: UriParts) => UriParts): void => {
    form.setParts(change(parts));
    test(formatUri(change(parts)));
  };

  const save = (thenConnect: boolean): void => {
    // A second press would make a second connection.
    if (saving.current) return;
    saving.current = true;
    const { secrets } = splitSecrets(form.parts);
    call('connections.save', {
      id,
      name: name.trim() || firstHost,
      color,
      uri,
      remember,
      protection: protection.value,
    }).then(
      (saved) => {
        close();
        const typedOnly = namesOf(secrets).length > 0 && !(keychain && remember);
        if (thenConnect) onSaved(saved.id, typedOnly ? secrets : undefined);
      },
      (error: unknown) => {
        saving.current = false;
        setOutcome({ uri, error: errorData(error) });
      },
    );
  };

  const footer = (
    <>
      <Button disabled={!form.valid} onClick={() => test(uri)}>
        Test
      </Button>
      <span className="grow" />
      <Button disabled={!form.valid} onClick={() => save(false)}>
        Save
      </Button>
      <Button type="submit" tone="primary" disabled={!form.valid}>
        Save and connect
      </Button>
    </>
  );
  return (
    <Dialog
      title={connection ? 'Edit connection' : 'New connection'}
      width={660}
      onClose={close}
      onSubmit={() => save(true)}
      footer={footer}
    >
      <div className="field">
        <label htmlFor="connection-string">Connection string</label>
        <textarea
          id="connection-string"
          className="input mono"
          placeholder="Paste mongodb:// or mongodb+srv://, or fill in the fields below"
          aria-invalid={Boolean(form.problem)}
          value={revealed ? text : form.masked}
          onFocus={({ currentTarget }) => {
            // The element's value is set here as well, so that a selection made by the same gesture covers the real
            // text.
            if (currentTarget.value !== text) Object.assign(currentTarget, { value: text }).select();
            setRevealed(true);
          }}
          onBlur={() => setRevealed(false)}
          onChange={(event) => form.setText(event.target.value.replaceAll('\n', ''))}
          onKeyDown={(event) => event.key === 'Enter' && form.valid && save(true)}
        />
        <FieldNote problem={form.problem} />
      </div>
      <div className="connection-sections">
        <PageTabs
          label="Settings of the connection"
          value={section}
          pages={sections.map(({ value, label }) => ({
            value,
            label: (
              value === 'tls'
                ? usesTls(parts)
                : value === 'tunnel' && parts.options.some(([option]) => /^(ssh|proxy)/i.test(option))
            )
              ? `${label}: on`
              : label,
          }))}
          onChange={setSection}
        >
          <div className="stack">
            <Fields form={{ parts, problems, stored: connection?.stored ?? [], onChange: form.setParts }} />
          </div>
        </PageTabs>
      </div>
      {elsewhere && <FieldNote problem={`Under ${sectionOf(elsewhere)?.label}: ${problem}`} />}
      {hasSecrets &&
        (keychain ? (
          <Checkbox label="Keep passwords in the system keychain" checked={remember} onChange={setRemember} />
        ) : (
          <FieldNote note="This system has no keychain, so passwords are not stored. Sextant asks for them each time." />
        ))}
      <div className="field-grid connection-identity">
        <TextField label="Name" placeholder={firstHost} maxLength={limits.nameChars} value={name} onChange={setName} />
        <ColorField color={color} onChange={setColor} />
      </div>
      <ProtectionFields brief value={protection.value} onChange={protection.onChange} />
      {protection.note && <FieldNote note={protection.note} />}
      {outcome?.uri === uri && (
        <div ref={keepInView} className="connection-outcome">
          <TestOutcome id={id} outcome={outcome} onRetry={retry} />
        </div>
      )}
    </Dialog>
  );
}
