import { Check, Minus, X } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { stepNames, type CheckedHost, type SuggestedFix, type CheckStep } from '../../../shared/connections/checkup';
import type { ErrorData } from '../../../shared/errors';
import { useCall } from '../../core/requests/use-request';
import { Button } from '../../ui/Button';
import { Spinner } from '../../ui/states';
import './connections.css';

interface Props {
  id?: string;
  /** Without a URI, the checks use the one that the saved connection last tried. */
  uri?: string;
  /** The error that is on show already, whose words are not repeated. */
  shown: ErrorData;
  onFix: (change: NonNullable<SuggestedFix['set']>) => void;
}

function StepCell({ step }: { step: CheckStep | undefined }): ReactNode {
  if (!step) return <td aria-label="not reached" />;
  const Icon = { ok: Check, failed: X, skipped: Minus }[step.state];
  return (
    <td
      className={step.state === 'skipped' ? 'muted' : step.state}
      title={step.detail}
      aria-label={`${step.state}: ${step.detail}`}
    >
      <Icon />
    </td>
  );
}

function HostFailure({
  host: { steps, fix },
  repeated,
  saidAbove,
  onFix,
}: { host: CheckedHost; repeated: boolean; saidAbove: boolean } & Pick<Props, 'onFix'>): ReactNode {
  const failed = Object.values(steps).find(({ state }) => state === 'failed');
  const change = fix?.set;
  return (
    failed && (
      <tr className="checkup-failure">
        <td colSpan={stepNames.length + 1} className="selectable">
          <code className="muted">{failed.detail}</code>
          {fix && !repeated && (change ?? !saidAbove) && (
            <p className="row">
              {!saidAbove && <span className="grow">{fix.text}</span>}
              {change && (
                <Button compact onClick={() => onFix(change)}>
                  {change[1] ? `Set ${change.join('=')}` : `Clear ${change[0]}`}
                </Button>
              )}
            </p>
          )}
        </td>
      </tr>
    )
  );
}

/** Shows each step of connecting, for each server. */
export function Checkup({ id, uri, shown, onFix }: Props): ReactNode {
  const { value: hosts, error } = useCall('connections.check', { id, uri });
  const saidAlready = [shown.hint, `${shown.message} ${shown.hint}`];
  if (error) return null;
  if (!hosts)
    return (
      <p className="row muted">
        <Spinner /> Checking each step…
      </p>
    );
  return (
    <table className="list-table checkup" aria-label="Steps of connecting">
      <thead>
        <tr>
          <th>Server</th>
          {stepNames.map((name) => (
            <th key={name}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {hosts.map((host, index) => (
          <Fragment key={index}>
            <tr>
              <td title={host.address}>
                <span className="mono selectable">{host.address}</span> <span className="badge">{host.origin}</span>
              </td>
              {stepNames.map((name) => (
                <StepCell key={name} step={host.steps[name]} />
              ))}
            </tr>
            <HostFailure
              host={host}
              repeated={hosts.slice(0, index).some(({ fix }) => fix?.text === host.fix?.text)}
              saidAbove={saidAlready.includes(host.fix?.text)}
              onFix={onFix}
            />
          </Fragment>
        ))}
      </tbody>
    </table>
  );
}
