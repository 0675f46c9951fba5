import type { ReactNode } from 'react';
import {
  describeRead,
  describeWrite,
  inForce,
  readConcernLevels,
  readModes,
  transactionReadLevels,
  type Access,
  type AccessLayer,
} from '../../../shared/policy/access';
import { INHERIT, readForm, type AccessForm } from '../../../shared/policy/access-form';
import { FieldNote, Input, Select, type Choice } from '../../ui/fields';
import './policy.css';

interface Props {
  form: AccessForm;
  onChange: (form: AccessForm) => void;
  /** The layers of settings, with the form's values in the place of the layer that is being edited. */
  layers: readonly AccessLayer[];
  transaction?: boolean;
}

const inherit = { value: INHERIT, label: 'Inherit' } as const;
const plain = <T extends string>(values: readonly T[]): Choice<T | typeof INHERIT>[] => [
  inherit,
  ...values.map((value) => ({ value, label: value })),
];

const acknowledgements: readonly Choice<AccessForm['w']>[] = [
  inherit,
  { value: 'majority', label: 'majority' },
  { value: 'count', label: 'a number of members' },
  { value: 'tag', label: 'a tag set' },
];
const journalling: readonly Choice<AccessForm['j']>[] = [
  { value: 'default', label: 'j: default' },
  { value: 'true', label: 'j: true' },
  { value: 'false', label: 'j: false' },
];
const onOrOff: readonly Choice<AccessForm['causal']>[] = [
  inherit,
  { value: 'true', label: 'on' },
  { value: 'false', label: 'off' },
];

/** Shows each setting beside the value that would then be in force, and where that value comes from. */
export function AccessFields({ form, onChange, layers, transaction }: Props): ReactNode {
  const { problems } = readForm(form);
  const bind = <Name extends keyof AccessForm>(
    name: Name,
  ): { value: AccessForm[Name]; onChange: (value: AccessForm[Name]) => void } => ({
    value: form[name],
    onChange: (value) => onChange({ ...form, [name]: value }),
  });
  const row = <Name extends keyof Access>(
    name: Name,
    label: string,
    describe: (value: Access[Name]) => string,
    controls: ReactNode,
  ): ReactNode => {
    const { value, source } = inForce(layers, name);
    return (
      <tr>
        <th scope="row">{label}</th>
        <td>
          <div className="access-controls">{controls}</div>
          <FieldNote problem={problems[name]} />
        </td>
        <td>
          <div className="access-value">{describe(value)}</div>
          {source && <div className="muted small">from the {source}</div>}
          {!source && name !== 'readConcern' && name !== 'writeConcern' && (
            <div className="muted small">by default</div>
          )}
        </td>
      </tr>
    );
  };
  const picks = form.mode !== INHERIT && form.mode !== 'primary';
  return (
    <table className="access">
      <thead>
        <tr>
          <th scope="col">Setting</th>
          <th scope="col">Here</th>
          <th scope="col">In force</th>
        </tr>
      </thead>
      <tbody>
        {row(
          'readPreference',
          'Read preference',
          describeRead,
          transaction ? (
            <span className="muted access-value">A transaction reads from the primary.</span>
          ) : (
            <>
              <Select label="Read preference" choices={plain(readModes)} {...bind('mode')} />
              {picks && (
                <Input
                  className="mono"
                  label="Tags"
                  placeholder="tags, as dc:east, use:bi; dc:west; *"
                  {...bind('tags')}
                />
              )}
              {picks && (
                <Input
                  className="mono"
                  label="Max staleness in seconds"
                  placeholder="max staleness, in seconds"
                  {...bind('staleness')}
                />
              )}
            </>
          ),
        )}
        {row(
          'readConcern',
          'Read concern',
          (level) => level ?? 'the server’s default',
          <Select
            label="Read concern"
            choices={plain(transaction ? transactionReadLevels : readConcernLevels)}
            {...bind('level')}
          />,
        )}
        {row(
          'writeConcern',
          'Write concern',
          describeWrite,
          <>
            <Select
              label="Write concern"
              choices={acknowledgements}
              value={form.w}
              onChange={(w) => onChange({ ...form, w, wText: w === 'count' ? '1' : '' })}
            />
            {form.w !== INHERIT && (
              <div className="row">
                {form.w !== 'majority' && (
                  <Input
                    className="mono"
                    label={form.w === 'tag' ? 'Name of the tag set' : 'Number of members'}
                    placeholder="name"
                    {...bind('wText')}
                  />
                )}
                <Select label="Wait for the journal" choices={journalling} {...bind('j')} />
              </div>
            )}
          </>,
        )}
        {!transaction &&
          row(
            'causal',
            'Causal consistency',
            (on) => (on ? 'on' : 'off'),
            <Select label="Causal consistency" choices={onOrOff} {...bind('causal')} />,
          )}
      </tbody>
    </table>
  );
}
