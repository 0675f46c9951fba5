import { skipToken } from '@tanstack/react-query';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { BsonNode } from '../../../shared/bson/node';
import { sameNode } from '../../../shared/bson/splice';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { pathsBesideId, type CollectionIdentity } from '../../../shared/editing/identity';
import { planSave } from '../../../shared/editing/save';
import { errorData, SextantError, type ErrorData } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { plural } from '../../../shared/quantities';
import { namespaceOf } from '../../../shared/query/target';
import { useRequest } from '../../core/requests/use-request';
import { askConsent } from '../../core/writes/consent';
import { notifyWritten } from '../../core/writes/undo';
import { WriteButton } from '../../core/writes/WriteButton';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Placeholder, Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { conventionsFor } from './edit-rules';
import { OtherCollectionNote } from './OtherCollectionNote';
import { ReviewCard, type ReviewedEdit } from './ReviewCard';
import { readStored, showStored, type RowReplacement, type StoredNow } from './stored-documents';
import {
  markUnanswered,
  keyIn,
  markSaved,
  pendingEditOf,
  putEdit,
  unsavedOf,
  useUnsaved,
  type PendingEdit,
} from './unsaved-edits';

const IN_DOUBT = new SextantError('OutcomeUnknown', 'The outcome is unknown: the save was sent, and no answer came.', {
  hint: 'It may be stored, and discarding the edit would not take it back. The tab says so until Sextant has found out.',
});

function documentGoneError(identity: CollectionIdentity): ErrorData {
  const how = pathsBesideId(identity).length > 0 ? 'deleted, or given another shard key,' : 'deleted';
  return new SextantError(
    'DocumentGone',
    `This document has been ${how} since you read it, so there is nothing to save to.`,
  ).data;
}

function review(tab: CollectionTab, edit: PendingEdit, { documents }: StoredNow): ReviewedEdit {
  const { shardKey } = documents.identity;
  const stored = documents.get(edit.base);
  if (!stored) return { edit, refusal: documentGoneError(documents.identity) };
  try {
    return { edit, stored, plan: planSave(edit, stored, { conventions: conventionsFor(tab), shardKey }, Date.now()) };
  } catch (error) {
    return { edit, stored, refusal: errorData(error) };
  }
}

/** A document on show may be a view into its page's buffer, and IPC would send that whole buffer. */
function ownBytes({ raw }: BsonNode): Uint8Array {
  return raw.length === raw.buffer.byteLength ? raw : raw.slice();
}

/**
 * Each document is a write of its own. One that fails keeps its changes, and the rest go on unless the server cannot be
 * reached.
 */
async function saveAll(tab: CollectionTab, identity: CollectionIdentity, edits: readonly PendingEdit[]): Promise<void> {
  const { id, target } = tab;
  const consent = await askConsent(
    target.connectionId,
    `Save changes to ${plural(edits.length, 'document')} in ${namespaceOf(target)}`,
  );
  const now: RowReplacement[] = [];
  const entries: HistoryEntry[] = [];
  for (const edit of edits) {
    const { base, mine } = edit;
    // The dialog can be left while it saves, and the document edited again or its changes discarded.
    const unchanged = (): boolean => sameNode(pendingEditOf(id, base)?.mine, mine);
    if (!unchanged()) continue;
    try {
      const { outcome, stored, entry } = await call('editing.save', {
        target,
        consent,
        identity,
        base: ownBytes(base),
        mine: ownBytes(mine),
        keepsPositions: edit.keepsPositions,
      });
      if (outcome !== 'saved' && outcome !== 'nothing') continue;
      if (stored) now.push([base, BsonNode.document(stored)]);
      if (outcome === 'saved' && entry) entries.push(entry);
      markSaved(id, edit);
    } catch (cause) {
      const error = errorData(cause);
      if (error.name === 'OutcomeUnknown') markUnanswered(id, edit);
      else if (unchanged()) putEdit(id, { ...edit, error });
      if (!error.fields) break;
    }
  }
  showStored(tab, now);
  if (entries.length > 0) notifyWritten(`Saved ${plural(entries.length, 'document')}`, entries);
}

export default function ReviewDialog({ tab, close }: { tab: CollectionTab; close: () => void }): ReactNode {
  const { id, target } = tab;
  const { edits, inDoubt } = useUnsaved(id);
  const isInDoubt = inDoubt.length > 0;
  const [shown, setShown] = useState<number>(limits.changesPage);
  const readEdited = (signal: AbortSignal): Promise<StoredNow> => {
    const documents = Array.from(unsavedOf(id).edits.values(), ({ base }) => base);
    return readStored({ id, target }, documents, signal);
  };
  // Nothing can be reviewed while an earlier save may still be stored.
  const { value: stored, error, restart: readAgain } = useRequest([id, target], isInDoubt ? skipToken : readEdited);
  const reviews = useMemo(
    () => (stored ? Array.from(edits.values(), (edit) => review(tab, edit, stored)) : []),
    [tab, edits, stored],
  );
  const ready = reviews.filter(({ plan }) => plan && plan.kind !== 'conflict');
  const saving = useAction(async () => {
    if (!stored) return;
    await saveAll(
      tab,
      stored.documents.identity,
      ready.map(({ edit }) => edit),
    );
    readAgain();
  });

  // The rows under the dialog catch up with what others have written, which shows once an edit is discarded.
  useEffect(() => {
    const changed = (stored?.documents.all ?? []).filter(
      (document) => !sameNode(document, pendingEditOf(id, document)?.base ?? document),
    );
    showStored(
      tab,
      changed.map((document) => [document, document]),
    );
  }, [id, tab, stored]);

  useEffect(() => void (edits.size === 0 && !saving.running && close()), [edits, saving.running, close]);

  // The edits that need a decision come first.
  const ordered = [
    ...reviews.filter((one) => !ready.includes(one) || one.edit.error),
    ...ready.filter(({ edit }) => !edit.error),
  ];
  const problem = error ?? saving.error;
  const { updated } = conventionsFor(tab);
  const footer = (
    <>
      <WriteNote connectionId={target.connectionId}>
        {ready.length < reviews.length
          ? `${plural(reviews.length - ready.length, 'document')} will be left unsaved.`
          : updated && `${updated} takes the moment of saving.`}
      </WriteNote>
      <Button onClick={close}>{isInDoubt ? 'Close' : 'Keep editing'}</Button>
      <WriteButton connectionId={target.connectionId} disabled={ready.length === 0 || saving.running} takesFocus>
        {saving.running ? 'Saving…' : 'Save'}
      </WriteButton>
    </>
  );
  return (
    <Dialog
      title={`Review changes to ${namespaceOf(target)}`}
      width={880}
      onClose={close}
      onSubmit={saving.run}
      footer={footer}
    >
      {isInDoubt && <Problem error={IN_DOUBT.data} />}
      {problem && (
        <Problem error={problem}>
          <Button onClick={readAgain}>Try again</Button>
        </Problem>
      )}
      {!stored && !error && !isInDoubt && <Placeholder title="Reading what is stored now" />}
      <OtherCollectionNote seen={reviews.map(({ edit }) => edit.uuid)} now={stored?.documents.identity} />
      {ordered.slice(0, shown).map((reviewed) => (
        <ReviewCard key={keyIn(id, reviewed.edit.base)} tab={tab} reviewed={reviewed} />
      ))}
      {ordered.length > shown && (
        <Button onClick={() => setShown(shown + limits.changesPage)}>
          Show more of the {plural(ordered.length, 'document')}
        </Button>
      )}
    </Dialog>
  );
}
