import { useMemo, type ReactNode } from 'react';
import type { BsonNode } from '../../../shared/bson/node';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { changedShardKey } from '../../../shared/editing/identity';
import { withPlainGuards } from '../../../shared/editing/plain-guards';
import type { SavePlan } from '../../../shared/editing/save';
import { editStatement } from '../../../shared/editing/statement';
import type { ErrorData } from '../../../shared/errors';
import { useLacking } from '../../core/connections/capabilities';
import { usePrintOptions } from '../../core/settings/settings-store';
import { DiffTable } from '../../results/DiffTable';
import { DocumentCard } from '../../results/DocumentCard';
import { Statement } from '../../results/Statement';
import { Button } from '../../ui/Button';
import { Problem } from '../../ui/states';
import { copyText } from '../../ui/toasts';
import { ConflictView } from './ConflictView';
import { editableTextOf } from './edit-dialogs';
import { discardEdits, identityIn, putEdit, type PendingEdit } from './unsaved-edits';

/** An edit, compared with what is stored now. Without a `plan` it cannot be saved, and `refusal` says why. */
export interface ReviewedEdit {
  edit: PendingEdit;
  stored?: BsonNode;
  plan?: SavePlan;
  refusal?: ErrorData;
}

function Outcome({
  tab,
  reviewed: { edit, stored, plan, refusal },
}: {
  tab: CollectionTab;
  reviewed: ReviewedEdit;
}): ReactNode {
  const options = usePrintOptions();
  const { collection } = tab.target;
  const guardsPlainly = useLacking(tab.target.connectionId, 'expressionGuards') !== undefined;
  const statement = useMemo(
    () =>
      plan?.kind === 'update' &&
      editStatement(collection, guardsPlainly ? { ...plan, filter: withPlainGuards(plan.filter) } : plan, options),
    [collection, plan, guardsPlainly, options],
  );
  if (plan?.kind === 'conflict' && stored)
    return (
      <ConflictView
        {...{ edit, stored }}
        conflicts={plan.conflicts}
        onResolved={(next) => putEdit(tab.id, { ...next, projection: '' })}
      />
    );
  if (plan?.kind === 'nothing')
    return <p className="muted diff-note">The stored document already has these changes, so nothing is sent.</p>;
  const error = refusal ?? edit.error;
  const moved = stored && plan?.kind === 'update' ? changedShardKey(stored, plan.after, identityIn(tab.id)) : [];
  const sides =
    plan?.kind === 'update' ? { before: stored, after: plan.after } : { before: edit.base, after: edit.mine };
  return (
    <>
      {error && (
        <Problem error={error}>
          {!stored && (
            <Button compact onClick={() => copyText('your version', () => editableTextOf(edit.mine))}>
              Copy my version
            </Button>
          )}
        </Problem>
      )}
      <DiffTable {...sides} refused={error?.fields} />
      {plan?.kind === 'update' && plan.update.type === 'array' && (
        <p className="muted diff-note">
          Sent as a pipeline, because $set would put a field in another place, or cannot spell its name.
        </p>
      )}
      {moved.length > 0 && (
        <p className="waiting diff-note">
          This changes the shard key ({moved.join(', ')}), so it is saved in a transaction and the document may move to
          another shard.
        </p>
      )}
      {statement && <Statement label="The exact update" text={statement} />}
    </>
  );
}

export function ReviewCard({ tab, reviewed }: { tab: CollectionTab; reviewed: ReviewedEdit }): ReactNode {
  const { base } = reviewed.edit;
  const discard = (
    <Button compact tone="quiet" onClick={() => discardEdits(tab.id, [reviewed.edit])}>
      Discard
    </Button>
  );
  return (
    <DocumentCard document={base} identity={identityIn(tab.id)} aside={discard}>
      <Outcome tab={tab} reviewed={reviewed} />
    </DocumentCard>
  );
}
