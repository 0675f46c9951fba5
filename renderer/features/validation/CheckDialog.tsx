import { CircleCheck, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { decodeDocument } from '../../../shared/bson/decode';
import { BsonNode } from '../../../shared/bson/node';
import type { Validation, ValidationCheck } from '../../../shared/contract/validation';
import { plural } from '../../../shared/quantities';
import { emptyDraft } from '../../../shared/query/draft';
import { namespaceOf, type Target } from '../../../shared/query/target';
import { printValue } from '../../../shared/syntax/print';
import { failingFilter } from '../../../shared/validation/rules';
import { useCall } from '../../core/requests/use-request';
import { newCollectionTab } from '../../core/tabs/open-tabs';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Dialog, SubmitButtons } from '../../ui/Dialog';
import { Answered, Problem } from '../../ui/states';
import { notify } from '../../ui/toasts';
import { useAction } from '../../ui/use-action';

interface Props {
  target: Target;
  before: Validation;
  after: Validation;
  /** If this is given, the dialog offers to save. */
  onSaved?: () => void;
  close: () => void;
}

function Findings({
  check: { failing: count, examples },
  after,
  onShow,
}: {
  check: ValidationCheck;
  after: Validation;
  onShow: () => void;
}): ReactNode {
  if (examples.length === 0)
    return (
      <p className="row" role="status" aria-label="Check">
        <CircleCheck className="ok" />{' '}
        {BsonNode.document(after.validator).isEmpty
          ? 'Without a validator, any document is accepted.'
          : 'Every existing document passes.'}
      </p>
    );
  const stuck = after.level === 'strict' && after.action !== 'warn';
  return (
    <>
      <div className="banner warning rounded" role="status" aria-label="Check">
        <TriangleAlert />
        <span className="grow">
          <strong>
            {count === undefined
              ? `At least ${examples.length} existing documents`
              : plural(count, 'existing document')}{' '}
            would fail.
          </strong>{' '}
          They stay
          {stuck ? ', but an update to one is refused unless it makes it valid.' : ', and can still be updated.'}
        </span>
        <Button compact onClick={onShow}>
          Show them
        </Button>
      </div>
      <div className="box" role="region" aria-label="Documents that would fail" tabIndex={0}>
        <table className="list-table natural selectable">
          <thead>
            <tr>
              <th>_id</th>
              <th>Why</th>
            </tr>
          </thead>
          <tbody>
            {examples.map(({ id, reasons }, index) => (
              <tr key={index}>
                <td className="mono">{id}</td>
                <td className="wraps">{reasons.join('; ')}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

export function CheckDialog({ target, before, after, onSaved, close }: Props): ReactNode {
  const { validator } = after;
  const answer = useCall('validation.check', { target, validator });
  const barred = useWhyUnjournaledIsBarred(target.connectionId, 'Changing a validator', {
    database: target.database,
    anyOf: ['collMod'],
  });
  const { run, running, error } = useAction(async () => {
    await call('validation.save', {
      target,
      before,
      after,
      consent: await askConsent(target.connectionId, `Change the validator of ${namespaceOf(target)}`),
    });
    close();
    notify('Saved the validator');
    onSaved?.();
  });
  const show = (): void => {
    const draft = { ...emptyDraft, filter: printValue(failingFilter(decodeDocument(validator, 'keep'))) };
    close();
    newCollectionTab(target, { draft, applied: draft, title: 'Fails validation' });
  };
  // A check that ran out of time must not keep a large collection from ever getting a validator.
  const ready = !running && (answer.value !== undefined || answer.error?.name === 'DeadlineExceeded');
  const footer = onSaved && (
    <>
      <WriteNote connectionId={target.connectionId} irreversible="The earlier validator is not kept." />
      <SubmitButtons label="Save" disabled={!ready} onCancel={close} />
    </>
  );
  return (
    <Dialog
      title={`Existing documents of ${namespaceOf(target)}`}
      width={680}
      onClose={close}
      onSubmit={onSaved && (() => ready && run())}
      barred={onSaved && barred}
      footer={footer}
    >
      <Answered answer={answer} waiting="Checking every document…">
        {(check) => <Findings check={check} after={after} onShow={show} />}
      </Answered>
      {error && <Problem error={error} />}
    </Dialog>
  );
}
