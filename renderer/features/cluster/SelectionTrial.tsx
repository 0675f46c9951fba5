import { Check, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { readModes } from '../../../shared/policy/access';
import type { AccessForm } from '../../../shared/policy/access-form';
import type { SelectionVerdict } from '../../../shared/telemetry/selection';
import { FieldNote, Input, Select } from '../../ui/fields';

interface Props {
  form: AccessForm;
  onChange: (form: AccessForm) => void;
  problem?: string;
  verdicts?: readonly SelectionVerdict[];
}

const modes = readModes.map((value) => ({ value, label: value }));

/** Shows which members a read preference would choose. It changes no setting. */
export function SelectionTrial({ form, onChange, problem, verdicts = [] }: Props): ReactNode {
  return (
    <>
      <div className="row selection-form">
        <Select
          label="Read preference to try"
          value={form.mode}
          choices={modes}
          onChange={(mode) => onChange({ ...form, mode })}
        />
        {form.mode !== 'primary' && (
          <>
            <Input
              className="mono"
              label="Tags"
              placeholder="tags, as dc:east; *"
              value={form.tags}
              onChange={(tags) => onChange({ ...form, tags })}
            />
            <Input
              className="mono"
              label="Max staleness in seconds"
              placeholder="max staleness, s"
              value={form.staleness}
              onChange={(staleness) => onChange({ ...form, staleness })}
            />
          </>
        )}
      </div>
      <div className="table-note">
        <FieldNote
          problem={
            problem ??
            (verdicts.length > 0 && !verdicts.some(({ qualifies }) => qualifies)
              ? 'No member qualifies, so a read would wait until it times out.'
              : undefined)
          }
        />
      </div>
      <table className="list-table natural" aria-label="Who qualifies">
        <tbody>
          {verdicts.map(({ address, qualifies, why }) => (
            <tr key={address}>
              <td className="mono">{address}</td>
              <td>
                <span className={`role ${qualifies ? 'ok' : 'muted'}`}>
                  {qualifies ? <Check /> : <X />}
                  {qualifies ? 'Qualifies' : 'Left out'}
                </span>
              </td>
              <td>{why}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}
