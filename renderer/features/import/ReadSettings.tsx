import type { ReactNode } from 'react';
import type { ImportPreview } from '../../../shared/contract/import';
import type { DateOrder, DecimalMark, ReadOptions } from '../../../shared/import/options';
import { useSettings } from '../../core/settings/settings-store';
import { Checkbox, Field, Select, type Choice } from '../../ui/fields';

export const dateOrderChoices: readonly Choice<DateOrder>[] = [
  { value: 'dmy', label: 'Day first' },
  { value: 'mdy', label: 'Month first' },
];
export const decimalChoices: readonly Choice<DecimalMark>[] = [
  { value: 'point', label: 'Decimal point' },
  { value: 'comma', label: 'Decimal comma' },
];

const FOUND = 'found';
const labelled = <T extends string>(labels: Record<T, string>): Choice<T>[] =>
  Object.entries<string>(labels).map(([value, label]) => ({ value: value as T, label }));
const formats = labelled({ json: 'JSON', csv: 'CSV or TSV', bson: 'BSON' });
const delimiters = labelled({ ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar', ' ': 'Space' });
const empties = labelled({ omit: 'Leave the field out', null: 'Null', text: 'An empty string' });
const encodings =
  'utf-8 utf-16le utf-16be windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 windows-1255 windows-1256 iso-8859-2 iso-8859-15 macintosh cp437 cp850 koi8-r shift_jis euc-jp euc-kr gb18030 big5'
    .split(' ')
    .map((value) => ({ value, label: value.toUpperCase() }));
const headerLines = Array.from({ length: 21 }, (_, line) => ({
  value: String(line),
  label: line ? `Line ${line}` : 'No header',
}));

/** A setting whose value is detected from the file until the user chooses one. */
function Setting<T extends string>({
  label,
  value,
  found,
  choices,
  onChange,
}: {
  label: string;
  value: T | undefined;
  found?: string;
  choices: readonly Choice<T>[];
  onChange: (value: T | undefined) => void;
}): ReactNode {
  const shown = choices.find((choice) => choice.value === found)?.label ?? found;
  const automatic: Choice<typeof FOUND> = {
    value: FOUND,
    label: shown && value === undefined ? `From the file: ${shown}` : 'From the file',
  };
  return (
    <Field label={label}>
      <Select<T | typeof FOUND>
        label={label}
        value={value ?? FOUND}
        choices={[automatic, ...choices]}
        onChange={(next) => onChange(next === FOUND ? undefined : next)}
      />
    </Field>
  );
}

export function ReadSettings({
  options,
  preview,
  onChange,
}: {
  options: ReadOptions;
  preview?: ImportPreview;
  onChange: (changes: ReadOptions) => void;
}): ReactNode {
  const { timeZone: shownIn } = useSettings();
  const zones = [...new Set(['UTC', 'local', shownIn])].map((value) => ({
    value,
    label: value === 'local' ? 'Local time' : value,
  }));
  const { csv, format } = preview ?? {};
  // Choices are kept by the columns' names, which these settings change.
  const reshape = (changes: ReadOptions): void => onChange({ ...changes, columns: undefined });
  return (
    <div className="import-settings">
      <Setting
        label="Format"
        value={options.format}
        found={format}
        choices={formats}
        onChange={(next) => reshape({ format: next })}
      />
      {format !== 'bson' && (
        <Setting
          label="Encoding"
          value={options.encoding}
          found={preview?.encoding}
          choices={encodings}
          onChange={(encoding) => reshape({ encoding })}
        />
      )}
      {(csv ?? !preview) && (
        <>
          <Setting<string>
            label="Separator"
            value={options.delimiter}
            found={csv?.delimiter.charAt(0)}
            choices={delimiters}
            onChange={(delimiter) => reshape({ delimiter })}
          />
          <Setting
            label="Header"
            value={options.headerLine?.toString()}
            found={csv?.headerLine.toString()}
            choices={headerLines}
            onChange={(line) => reshape({ headerLine: line === undefined ? undefined : Number(line) })}
          />
          <Setting
            label="Dates"
            value={options.dateOrder}
            choices={dateOrderChoices}
            onChange={(dateOrder) => onChange({ dateOrder })}
          />
          <Setting
            label="Numbers"
            value={options.decimal}
            choices={decimalChoices}
            onChange={(decimal) => onChange({ decimal })}
          />
          <Field label="Times without a zone">
            <Select
              label="Times without a zone"
              value={options.timeZone ?? 'UTC'}
              choices={zones}
              onChange={(timeZone) => onChange({ timeZone })}
            />
          </Field>
          <Field label="Empty cells">
            <Select
              label="Empty cells"
              value={options.empty ?? 'omit'}
              choices={empties}
              onChange={(empty) => onChange({ empty })}
            />
          </Field>
          <div>
            <Checkbox
              label="Accept rows with missing cells"
              checked={options.shortRows ?? false}
              onChange={(shortRows) => onChange({ shortRows })}
            />
            <Checkbox
              label="Keep the apostrophe of '=1+1"
              checked={options.keepApostrophes ?? false}
              onChange={(keepApostrophes) => onChange({ keepApostrophes })}
            />
          </div>
        </>
      )}
    </div>
  );
}
