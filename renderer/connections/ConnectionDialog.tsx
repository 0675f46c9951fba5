import { Check, CircleCheck } from 'lucide-react';
import { RadioGroup } from 'radix-ui';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { connectionColors, type ConnectionColor } from '../../shared/connections/identity';
import type { Secrets } from '../../shared/connections/secret-names';
import { namesOf, splitSecrets } from '../../shared/connections/secrets';
import { directTo, formatUri, parseUri } from '../../shared/connections/uri';
import type { ConnectionInfo, TestResult } from '../../shared/contract/connections';
import { errorData, isCancelled, type ErrorData } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { defaultPolicy } from '../../shared/policy/policy';
import { formatDuration } from '../../shared/quantities';
import { call } from '../ipc';
import { ProtectionFields, protectionOf } from '../policy/ProtectionFields';
import { Button } from '../ui/Button';
import { Dialog } from '../ui/Dialog';
import { Checkbox, Field, FieldNote, TextField } from '../ui/fields';
import { Problem, Spinner } from '../ui/states';
import './connections.css';
import { UriFields } from './UriFields';
import { useUriForm } from './use-uri-form';

interface Props {
  connection?: ConnectionInfo;
  directAddress?: string;
  keychain: boolean;
  close: () => void;
  onSaved: (id: string, secrets?: Secrets) => void;
}

/** It belongs to one URI, and is not shown once that has been edited. */
interface Outcome {
  uri: string;
  result?: TestResult;
  error?: ErrorData;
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

function TestOutcome({
  outcome: { result, error },
  onDirect,
}: {
  outcome: Outcome;
  onDirect: (address: string) => void;
}): ReactNode {
  const direct = error?.directAddress;
  if (error)
    return (
      <Problem error={error}>
        {direct && <Button onClick={() => onDirect(direct)}>Use a direct connection</Button>}
      </Problem>
    );
  return (
    <p className="row" role="status">
      {result ? <CircleCheck className="ok" /> : <Spinner />}
      {result
        ? `Connected to MongoDB ${result.version}: ${result.deployment}, ${formatDuration(result.roundTripMs)} away.`
        : 'Connecting…'}
    </p>
  );
}

export function ConnectionDialog({ connection, directAddress, keychain, close, onSaved }: Props): ReactNode {
  const id = connection?.id;
  const form = useUriForm(
    connection && directAddress
      ? formatUri(directTo(parseUri(connection.uri), directAddress))
      : (connection?.uri ?? ''),
  );
  const [name, setName] = useState(connection?.name ?? '');
  const [color, setColor] = useState(connection?.color ?? 'blue');
  const [protection, setProtection] = useState(protectionOf(connection?.policy ?? defaultPolicy));
  const [remember, setRemember] = useState(true);
  const [revealed, setRevealed] = useState(false);
  const [outcome, setOutcome] = useState<Outcome>();
  const testing = useRef<AbortController>(undefined);
  const uri = form.text;
  const firstHost = form.parts.hosts.split(',')[0]?.trim().slice(0, limits.nameChars) ?? '';

  useEffect(() => () => testing.current?.abort(), [uri]);

  const test = (): void => {
    testing.current?.abort();
    testing.current = new AbortController();
    setOutcome({ uri });
    call('connections.test', { id, uri }, testing.current.signal).then(
      (result) => setOutcome({ uri, result }),
      (error: unknown) => isCancelled(error) || setOutcome({ uri, error: errorData(error) }),
    );
  };

  const save = (thenConnect: boolean): void => {
    const { secrets } = splitSecrets(form.parts);
    call('connections.save', { id, name: name.trim() || firstHost, color, uri, remember, protection }).then(
      (saved) => {
        close();
        const typedOnly = namesOf(secrets).length > 0 && !(keychain && remember);
        if (thenConnect) onSaved(saved.id, typedOnly ? secrets : undefined);
      },
      (error: unknown) => setOutcome({ uri, error: errorData(error) }),
    );
  };

  const footer = (
    <>
      <Button disabled={!form.valid} onClick={test}>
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
          value={revealed ? uri : form.masked}
          onFocus={({ currentTarget }) => {
            // Set here as well, so that a selection made by the same gesture covers the real text.
            if (currentTarget.value !== uri) Object.assign(currentTarget, { value: uri }).select();
            setRevealed(true);
          }}
          onBlur={() => setRevealed(false)}
          onChange={(event) => form.setText(event.target.value.replaceAll('\n', ''))}
          onKeyDown={(event) => event.key === 'Enter' && form.valid && save(true)}
        />
        <FieldNote problem={form.problem} />
      </div>
      <UriFields
        parts={form.parts}
        onChange={form.setParts}
        passwordStored={connection?.stored.includes('password') ?? false}
      />
      {form.parts.username &&
        (keychain ? (
          <Checkbox label="Keep the password in the system keychain" checked={remember} onChange={setRemember} />
        ) : (
          <FieldNote note="This system has no keychain, so the password is not stored. Sextant asks for it each time." />
        ))}
      <div className="field-grid connection-identity">
        <TextField label="Name" placeholder={firstHost} maxLength={limits.nameChars} value={name} onChange={setName} />
        <ColorField color={color} onChange={setColor} />
      </div>
      <ProtectionFields brief value={protection} onChange={setProtection} />
      {outcome?.uri === uri && (
        <div ref={(element) => element?.scrollIntoView({ block: 'nearest' })}>
          <TestOutcome outcome={outcome} onDirect={(address) => form.setParts(directTo(form.parts, address))} />
        </div>
      )}
    </Dialog>
  );
}
