import type { ReactNode } from 'react';
import { optionOf, withOption } from '../../../shared/connections/uri';
import { limits } from '../../../shared/limits';
import { Checkbox, Field, FieldNote, Select, type Choice } from '../../ui/fields';
import { OptionSwitch, OptionText, withOptions, type FormSection } from './option-fields';

const readPreferences: readonly Choice<string>[] = [
  { value: 'primary', label: 'Primary' },
  { value: 'primaryPreferred', label: 'Primary preferred' },
  { value: 'secondary', label: 'Secondary' },
  { value: 'secondaryPreferred', label: 'Secondary preferred' },
  { value: 'nearest', label: 'Nearest' },
];

const numbers: readonly (readonly [name: string, label: string, usual: string | number])[] = [
  ['maxPoolSize', 'Largest pool', 100],
  ['minPoolSize', 'Smallest pool', 0],
  ['maxConnecting', 'Connecting at once', 2],
  ['maxIdleTimeMS', 'Idle time (ms)', 'no limit'],
  ['timeoutMS', 'Deadline (ms)', limits.deadlineMs],
  ['serverSelectionTimeoutMS', 'Server selection (ms)', limits.connectMs],
  ['connectTimeoutMS', 'Connecting (ms)', limits.connectMs],
  ['waitQueueTimeoutMS', 'Wait queue (ms)', 'no limit'],
  ['socketTimeoutMS', 'Socket (ms)', 'no limit'],
  ['heartbeatFrequencyMS', 'Heartbeat (ms)', limits.heartbeatMs],
];

export function DriverFields({ form }: { form: FormSection }): ReactNode {
  const { parts, onChange } = form;
  const compressors = optionOf(parts, 'compressors')?.split(',') ?? [];
  const zlib = compressors.includes('zlib');
  return (
    <>
      <div className="field-grid quarters">
        {numbers.map(([name, label, usual]) => (
          <OptionText key={name} {...{ form, name, label }} placeholder={String(usual)} />
        ))}
        <Field label="Read preference">
          <Select
            label="Read preference"
            choices={readPreferences}
            value={optionOf(parts, 'readPreference') ?? 'primary'}
            onChange={(mode) => onChange(withOption(parts, 'readPreference', mode === 'primary' ? '' : mode))}
          />
        </Field>
        {zlib && <OptionText form={form} name="zlibCompressionLevel" label="Compression level" placeholder="-1" />}
      </div>
      <div className="row switches">
        <OptionSwitch form={form} name="retryReads" label="Retry reads" usual />
        <OptionSwitch form={form} name="retryWrites" label="Retry writes" usual />
        <Checkbox
          label="Compress with zlib"
          checked={zlib}
          onChange={(on) => onChange(withOptions(parts, { compressors: on ? 'zlib' : '', zlibCompressionLevel: '' }))}
        />
      </div>
      {compressors.some((name) => name !== 'zlib') && (
        <FieldNote note="Sextant compresses only with zlib, and passes over the other compressors." />
      )}
    </>
  );
}
