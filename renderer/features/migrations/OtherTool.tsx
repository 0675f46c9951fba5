// This file shows how another migration tool's ledger differs from Sextant's records, and offers to adopt or ignore it.
import { Info, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { MigrationPlace } from '../../../shared/contract/migrations';
import {
  adviceOn,
  canAdopt,
  NO_VERSION,
  planAdoption,
  soleVersion,
  type Disagreement,
} from '../../../shared/migrations/other-tools';
import { labelOf, type Migration } from '../../../shared/migrations/status';
import { JobDialog } from '../../core/jobs/JobDialog';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred, whyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { showDialog } from '../../ui/Dialog';
import { Field, Select } from '../../ui/fields';
import { confirmAction } from '../../ui/questions';
import { Facts } from '../../ui/states';
import { notifyFailure } from '../../ui/toasts';

interface Props {
  place: MigrationPlace;
  migrations: readonly Migration[];
  disagreement: Disagreement;
}

const MOST_NAMED = 6;

async function resolveDisagreement(
  { place, disagreement }: Props,
  decision: 'adopt' | 'ignore',
  version?: string,
): Promise<string> {
  const what = `${decision === 'adopt' ? 'Adopt' : 'Ignore'} the record of ${disagreement.ledger.tool}`;
  const consent = await askConsent(place.target.connectionId, what);
  return call('migrations.resolveDisagreement', {
    ...place,
    decision,
    version,
    previewed: disagreement.message,
    consent,
  });
}

function listOf(migrations: readonly Migration[]): string | undefined {
  const labels = migrations.map(labelOf);
  if (labels.length > MOST_NAMED) return `${labels.length} versions, from ${labels[0]} to ${labels.at(-1)}`;
  return labels.join(', ') || undefined;
}

function AdoptDialog({ close, ...props }: Props & { close: () => void }): ReactNode {
  const { migrations, disagreement } = props;
  const { ledger, candidates } = disagreement;
  const [version, setVersion] = useState(soleVersion(disagreement));
  const barred = useWhyUnjournaledIsBarred(props.place.target.connectionId, 'Changing the records of migrations');
  const isGolang = ledger.tool === 'golang-migrate';
  const plan = isGolang && version === undefined ? undefined : planAdoption(migrations, disagreement, version);
  const choices = [
    { value: NO_VERSION, label: 'Before the first version' },
    ...migrations.map((migration) => ({ value: migration.version, label: labelOf(migration) })),
  ];
  return (
    <JobDialog
      title={`Adopt the record of ${ledger.tool}`}
      action="Adopt"
      disabled={!plan}
      barred={barred}
      start={() => resolveDisagreement(props, 'adopt', version)}
      close={close}
    >
      <p>{disagreement.message}</p>
      {isGolang && (
        <Field
          label="The database is at"
          note={
            ledger.dirty && `Finish or undo that run by hand first. It should then be at ${candidates.join(' or ')}.`
          }
        >
          <Select label="The database is at" value={version ?? ''} choices={choices} onChange={setVersion} />
        </Field>
      )}
      {plan && (
        <Facts facts={{ 'Marked as applied': listOf(plan.applied), 'Marked as pending': listOf(plan.pending) }} />
      )}
      <p className="muted">
        Only records change, and no command is run.
        {isGolang && ` From then on Sextant keeps ${ledger.collection} up to date, so the two tools can take turns.`}
      </p>
    </JobDialog>
  );
}

function askToIgnore(props: Props): void {
  const { ledger, foreign } = props.disagreement;
  const effect = foreign.length > 0 ? ' The foreign versions become pending, and the next run applies them.' : '';
  confirmAction({
    title: `Ignore ${ledger.collection}?`,
    body: `Do this only if ${ledger.tool} is used with another folder.${effect}`,
    action: 'Ignore',
    barred: whyUnjournaledIsBarred(props.place.target.connectionId, 'Changing the records of migrations'),
    run: () => void resolveDisagreement(props, 'ignore').catch(notifyFailure),
  });
}

export function OtherTool({ writable, ...props }: Props & { writable: boolean }): ReactNode {
  const { disagreement } = props;
  const { blocks, message } = disagreement;
  return (
    <div className={`banner other-tool ${blocks ? 'warning' : ''}`} role={blocks ? 'alert' : 'note'}>
      {blocks ? <TriangleAlert /> : <Info className="muted" />}
      <p className="grow selectable">
        <strong>{message}</strong> {adviceOn(disagreement)}
      </p>
      {writable && (
        <Button compact onClick={() => askToIgnore(props)}>
          Ignore…
        </Button>
      )}
      {writable && canAdopt(disagreement) && (
        <Button compact tone="primary" onClick={() => showDialog((close) => <AdoptDialog {...props} close={close} />)}>
          Adopt…
        </Button>
      )}
    </div>
  );
}
