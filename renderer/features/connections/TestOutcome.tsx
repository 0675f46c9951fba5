import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { withHostKey } from '../../../shared/connections/ssh';
import { directTo, withOption, type UriParts } from '../../../shared/connections/uri';
import type { TestResult } from '../../../shared/contract/connections';
import type { ErrorData } from '../../../shared/errors';
import { formatDuration } from '../../../shared/quantities';
import { isWorthChecking } from '../../core/connections/connection-store';
import { Button } from '../../ui/Button';
import { Problem, Spinner } from '../../ui/states';
import { Checkup } from './Checkup';

/** An outcome belongs to one URI, and is not shown once that has been edited. */
export interface TestAttempt {
  uri: string;
  result?: TestResult;
  error?: ErrorData;
}

interface Props {
  id?: string;
  outcome: TestAttempt;
  /** Changes the form, and tests again. */
  onRetry: (change: (parts: UriParts) => UriParts) => void;
}

export function TestOutcome({ id, outcome: { uri, result, error }, onRetry }: Props): ReactNode {
  if (!error)
    return (
      <p className="row" role="status">
        {result ? <CircleCheck className="ok" /> : <Spinner />}
        {result
          ? `Connected to ${result.product} ${result.version}: ${result.deployment}, ${formatDuration(result.roundTripMs)} away.`
          : 'Connecting…'}
      </p>
    );
  const { directAddress, hostKey } = error;
  const checked = isWorthChecking(error);
  return (
    <div className="stack">
      <Problem error={checked ? { ...error, members: undefined } : error}>
        {directAddress ? (
          <Button onClick={() => onRetry((parts) => directTo(parts, directAddress))}>Use a direct connection</Button>
        ) : (
          hostKey && <Button onClick={() => onRetry((parts) => withHostKey(parts, hostKey))}>Trust this key</Button>
        )}
      </Problem>
      {checked && (
        <Checkup
          id={id}
          uri={uri}
          shown={error}
          onFix={([name, value]) => onRetry((parts) => withOption(parts, name, value))}
        />
      )}
    </div>
  );
}
