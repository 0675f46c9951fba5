import type { ReactNode } from 'react';
import { WRITING_DOCUMENTS } from '../../../shared/capabilities/privileges';
import type { MigrationPlace } from '../../../shared/contract/migrations';
import { refuseIfBlocked } from '../../../shared/migrations/other-tools';
import { planFingerprint, labelOf, planRun, type Direction } from '../../../shared/migrations/status';
import { plural } from '../../../shared/quantities';
import { JobDialog } from '../../core/jobs/JobDialog';
import { useRequest } from '../../core/requests/use-request';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { CodeListing } from '../../results/CodeListing';
import { Answered } from '../../ui/states';

/** The dialog reads the folder afresh, and runs exactly what it shows. */
export function RunDialog({
  place,
  direction,
  close,
}: {
  place: MigrationPlace;
  direction: Direction;
  close: () => void;
}): ReactNode {
  const { connectionId, database } = place.target;
  const answer = useRequest([place, direction], async (signal) => {
    const { migrations, disagreement } = await call('migrations.status', place, signal);
    refuseIfBlocked(disagreement);
    return planRun(migrations, direction);
  });
  const barred = useWhyUnjournaledIsBarred(connectionId, 'A migration', {
    database: place.target.database,
    anyOf: WRITING_DOCUMENTS,
  });
  const plan = answer.value ?? [];
  const action = direction === 'up' ? 'Apply' : 'Roll back';
  const start = async (): Promise<string> => {
    const consent = await askConsent(connectionId, `${action} ${plural(plan.length, 'migration')} in ${database}`);
    return call('migrations.run', { ...place, direction, previewed: planFingerprint(plan, direction), consent });
  };
  return (
    <JobDialog
      title={direction === 'up' ? `Apply migrations to ${database}` : `Roll back the last batch of ${database}`}
      width={760}
      action={action}
      danger={direction === 'down'}
      disabled={plan.length === 0}
      note={
        <WriteNote
          connectionId={connectionId}
          irreversible={direction === 'up' ? 'Only the .down.json files take it back.' : 'What it drops is gone.'}
        />
      }
      {...{ start, close, barred }}
    >
      <Answered answer={answer} waiting="Reading the folder…">
        {() => (
          <>
            <p>{plural(plan.length, 'version')} will run, in this order.</p>
            <CodeListing
              label="Commands"
              code={plan
                .map((files) => [`// ${labelOf(files)}.${direction}.json`, ...(files[direction] ?? [])].join('\n'))
                .join('\n\n')}
            />
          </>
        )}
      </Answered>
    </JobDialog>
  );
}
