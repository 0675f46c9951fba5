import { Check, ChevronDown, Search } from 'lucide-react';
import { Checkbox as RadixCheckbox, RadioGroup, Select as RadixSelect } from 'radix-ui';
import { useId, type ComponentProps, type ReactNode } from 'react';

export interface Choice<T extends string> {
  value: T;
  label: string;
  icon?: ReactNode;
}

interface ChoiceProps<T extends string> {
  label: string;
  value: T;
  choices: readonly Choice<T>[];
  onChange: (value: T) => void;
}

interface InputProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

export function FieldNote({ problem, note }: { problem?: string; note?: ReactNode }): ReactNode {
  if (problem)
    return (
      <p className="field-note failed" role="alert">
        {problem}
      </p>
    );
  return note && <p className="field-note">{note}</p>;
}

/** Shows a label above a control that has an accessible name of its own. */
export function Field({ label, note, children }: { label: string; note?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className="field">
      <span className="label">{label}</span>
      {children}
      <FieldNote note={note} />
    </div>
  );
}

export function Input({ label, onChange, className = '', ...rest }: InputProps): ReactNode {
  return (
    <input
      className={`input ${className}`}
      aria-label={label}
      onChange={(event) => onChange(event.target.value)}
      {...rest}
    />
  );
}

export function TextField({ problem, note, ...input }: InputProps & { problem?: string; note?: ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{input.label}</label>
      <Input id={id} aria-invalid={Boolean(problem)} {...input} />
      <FieldNote problem={problem} note={note} />
    </div>
  );
}

export function SearchInput(props: InputProps): ReactNode {
  return (
    <div className="search">
      <Search />
      <Input role="searchbox" {...props} />
    </div>
  );
}

export function Checkbox({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}): ReactNode {
  return (
    <label className="checkbox">
      <RadixCheckbox.Root aria-label={label} checked={checked} onCheckedChange={(state) => onChange(state === true)}>
        <RadixCheckbox.Indicator>
          <Check />
        </RadixCheckbox.Indicator>
      </RadixCheckbox.Root>
      {label}
    </label>
  );
}

export function Segmented<T extends string>({ label, value, choices, onChange }: ChoiceProps<T>): ReactNode {
  return (
    <RadioGroup.Root
      className="segmented"
      aria-label={label}
      value={value}
      onValueChange={(next) => onChange(next as T)}
    >
      {choices.map((choice) => (
        <RadioGroup.Item key={choice.value} value={choice.value} title={choice.icon ? choice.label : undefined}>
          {choice.icon}
          {choice.label}
        </RadioGroup.Item>
      ))}
    </RadioGroup.Root>
  );
}

/** `onClosed` puts the focus where it should go when the list closes, if not back on the control. */
export function Select<T extends string>({
  label,
  value,
  choices,
  onChange,
  onClosed,
}: ChoiceProps<T> & { onClosed?: () => void }): ReactNode {
  return (
    <RadixSelect.Root value={value} onValueChange={(next) => next && onChange(next as T)}>
      <RadixSelect.Trigger className="input" aria-label={label}>
        <RadixSelect.Value placeholder="Choose…" />
        <ChevronDown className="muted" />
      </RadixSelect.Trigger>
      <RadixSelect.Portal>
        <RadixSelect.Content
          className="floating menu"
          position="popper"
          sideOffset={4}
          onCloseAutoFocus={(event) => {
            if (onClosed) event.preventDefault();
            onClosed?.();
          }}
        >
          <RadixSelect.Viewport>
            {choices.map((choice) => (
              <RadixSelect.Item key={choice.value} value={choice.value} className="menu-item">
                <RadixSelect.ItemText>{choice.label}</RadixSelect.ItemText>
                <span className="grow" />
                <RadixSelect.ItemIndicator asChild>
                  <Check />
                </RadixSelect.ItemIndicator>
              </RadixSelect.Item>
            ))}
          </RadixSelect.Viewport>
        </RadixSelect.Content>
      </RadixSelect.Portal>
    </RadixSelect.Root>
  );
}
