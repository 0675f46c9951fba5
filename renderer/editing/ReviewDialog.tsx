import { useCallback, useEffect, useMemo, useState, type ReactNode } from 'react';
import { BsonNode } from '../../shared/bson/node';
import { sameNode } from '../../shared/bson/splice';
import type { HistoryEntry } from '../../shared/contract/history';
import type { CollectionTab } from '../../shared/contract/workspace';
import { idKey } from '../../shared/editing/identity';
import { planSave } from '../../shared/editing/save';
import { errorData, SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { plural } from '../../shared/quantities';
import { namespaceOf } from '../../shared/query/target';
import { announce } from '../history/actions';
import { call } from '../ipc';
import { askConsent } from '../policy/consent';
import { useWhyNoWrites, WriteNote } from '../policy/WriteNote';
import { Button } from '../ui/Button';
import { Dialog, SubmitButtons } from '../ui/Dialog';
import { Placeholder, Problem } from '../ui/states';
import { useAction } from '../ui/use-action';
import { useRequest } from '../ui/use-request';
import { readStored, showStored, type StoredNow } from './requests';
import { ReviewCard, type Reviewed } from './ReviewCard';
import { conventionsFor } from './rules';
import { dropEdit, putEdit, unsavedOf, useUnsaved, type PendingEdit } from './store';

const GONE = new SextantError(
  'DocumentGone',
  'This document has been deleted since you read it, so there is nothing to save to.',
);

function review(tab: CollectionTab, edit: PendingEdit, { documents, shardKey }: StoredNow): Reviewed {
  const stored = documents.get(idKey(edit.base));
  if (!stored) return { edit, refusal: GONE.data };
  try {
    return { edit, stored, plan: planSave(edit, stored, { conventions: conventionsFor(tab), shardKey }, Date.now()) };
  } catch (error) {
    return { edit, stored, refusal: errorData(error) };
  }
}

/** A document on show may be a view of its page, all of which IPC would send. */
function ownBytes({ raw }: BsonNode): Uint8Array {
  return raw.length === raw.buffer.byteLength ? raw : raw.slice();
}

/** Each document is a write of its own. One that fails keeps its changes, and the rest go on unless the server is away. */
async function saveAll(tab: CollectionTab, edits: readonly PendingEdit[]): Promise<void> {
  const { id, target } = tab;
  const consent = await askConsent(
    target.connectionId,
    `Save changes to ${plural(edits.length, 'document')} in ${namespaceOf(target)}`,
  );
  const [now, entries] = [new Map<string, BsonNode>(), [] as HistoryEntry[]];
  for (const edit of edits) {
    const { base, mine } = edit;
    // The dialog can be left while it saves, and the document edited again or its changes discarded.
    const unchanged = (): boolean => sameNode(unsavedOf(id).edits.get(idKey(base))?.mine, mine);
    if (!unchanged()) continue;
    try {
      const { outcome, stored, entry } = await call('editing.save', {
        target,
        consent,
        base: ownBytes(base),
        mine: ownBytes(mine),
      });
      if (outcome !== 'saved' && outcome !== 'nothing') continue;
      if (stored) now.set(idKey(base), BsonNode.document(stored));
      if (outcome === 'saved' && entry) entries.push(entry);
      const newer = unsavedOf(id).edits.get(idKey(base));
      if (unchanged()) dropEdit(id, base);
      else if (newer && sameNode(newer.base, base)) putEdit(id, { ...newer, base: mine });
    } catch (cause) {
      const error = errorData(cause);
      if (unchanged()) putEdit(id, { ...edit, error });
      if (!error.fields) break;
    }
  }
  showStored(tab, now);
  if (entries.length > 0) announce(`Saved ${plural(entries.length, 'document')}`, entries);
}

export default function ReviewDialog({ tab, close }: { tab: CollectionTab; close: () => void }): ReactNode {
  const { id, target } = tab;
  const { edits } = useUnsaved(id);
  const [round, setRound] = useState({});
  const [shown, setShown] = useState<number>(limits.changesPage);
  const { value: stored, error } = useRequest(
    useCallback(
      (signal: AbortSignal) =>
        round &&
        readStored(
          target,
          Array.from(unsavedOf(id).edits.values(), ({ base }) => base),
          signal,
        ),
      [id, target, round],
    ),
  );
  const reviews = useMemo(
    () => (stored ? Array.from(edits.values(), (edit) => review(tab, edit, stored)) : []),
    [tab, edits, stored],
  );
  const ready = reviews.filter(({ plan }) => plan && plan.kind !== 'conflict');
  const saving = useAction(async () => {
    await saveAll(
      tab,
      ready.map(({ edit }) => edit),
    );
    setRound({});
  });

  // The rows under the dialog catch up with what others have written, which shows once an edit is discarded.
  useEffect(() => {
    const moved = [...(stored?.documents ?? [])].filter(
      ([key, document]) => !sameNode(document, unsavedOf(id).edits.get(key)?.base ?? document),
    );
    showStored(tab, new Map(moved));
  }, [id, tab, stored]);

  useEffect(() => void (edits.size === 0 && !saving.running && close()), [edits, saving.running, close]);

  // What needs a decision comes first.
  const ordered = [
    ...reviews.filter((one) => !ready.includes(one) || one.edit.error),
    ...ready.filter(({ edit }) => !edit.error),
  ];
  const problem = error ?? saving.error;
  const { updated } = conventionsFor(tab);
  const barred = useWhyNoWrites(target.connectionId);
  const footer = (
    <>
      <WriteNote connectionId={target.connectionId}>
        {ready.length < reviews.length
          ? `${plural(reviews.length - ready.length, 'document')} will be left unsaved.`
          : updated && `${updated} takes the moment of saving.`}
      </WriteNote>
      <SubmitButtons
        label={saving.running ? 'Saving…' : 'Save'}
        cancel="Keep editing"
        disabled={ready.length === 0 || saving.running || barred !== undefined}
        takesFocus
        onCancel={close}
      />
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
      {problem && (
        <Problem error={problem}>
          <Button onClick={() => setRound({})}>Try again</Button>
        </Problem>
      )}
      {!stored && !error && <Placeholder title="Reading what is stored now" />}
      {ordered.slice(0, shown).map((reviewed) => (
        <ReviewCard key={idKey(reviewed.edit.base)} tab={tab} reviewed={reviewed} />
      ))}
      {ordered.length > shown && (
        <Button onClick={() => setShown(shown + limits.changesPage)}>
          Show more of the {plural(ordered.length, 'document')}
        </Button>
      )}
    </Dialog>
  );
}
