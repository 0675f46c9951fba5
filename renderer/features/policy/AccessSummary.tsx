import { Route } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { describeRead, describeWrite, effectiveAccess } from '../../../shared/policy/access';
import { layersFor } from '../../../shared/policy/policy';
import type { Target } from '../../../shared/query/target';
import { useTransaction } from '../../core/transactions/transaction-store';
import { Button } from '../../ui/Button';
import { showAccess } from './policy-actions';

/** Shows the settings that are in force for a tab, in a few words. */
export function AccessSummary({ connection, target }: { connection: ConnectionInfo; target: Target }): ReactNode {
  const transaction = useTransaction(connection.id);
  const { readPreference, readConcern, writeConcern } = effectiveAccess(
    layersFor(connection, target, transaction?.access),
  );
  const brief = [
    readPreference?.mode ?? 'primary',
    readConcern,
    writeConcern?.w !== undefined && `w: ${writeConcern.w}`,
  ];
  const full = `Read preference: ${describeRead(readPreference)}\nRead concern: ${readConcern ?? 'the server’s default'}\nWrite concern: ${describeWrite(writeConcern)}`;
  return (
    <Button
      compact
      tone="quiet"
      icon={Route}
      title={full}
      aria-label="Read and write settings"
      onClick={() => showAccess(connection, target)}
    >
      {brief.filter(Boolean).join(' · ')}
    </Button>
  );
}
