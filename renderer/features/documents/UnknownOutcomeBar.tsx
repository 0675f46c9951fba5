// A write that was sent and never answered stays in view, and is looked up until its outcome is known.
import { CircleHelp } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { hasEdit } from '../../../shared/editing/save';
import { errorData } from '../../../shared/errors';
import { plural } from '../../../shared/quantities';
import { namespaceOf, type Target } from '../../../shared/query/target';
import { findConnection } from '../../core/connections/connection-store';
import { announceDocumentsChanged } from '../../core/data-changes/data-changes';
import { useRequest } from '../../core/requests/use-request';
import { openHistory } from '../../core/tabs/open-tabs';
import { useHistory, useWrites } from '../../core/write-history/history-store';
import { notifyOutcome } from '../../core/writes/undo';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { notify, notifyLasting } from '../../ui/toasts';
import { readStored } from './stored-documents';
import { recordSaveOutcome, unsavedOf, useUnsaved } from './unsaved-edits';

const LOOK_AGAIN_MS = 2_000;

function isInDoubt({ state, target }: HistoryEntry, shown: Target): boolean {
  return (
    state === 'interrupted' && target.connectionId === shown.connectionId && namespaceOf(target) === namespaceOf(shown)
  );
}

/** A write that went to other hosts than the connection has now cannot be looked up here. History still lists it. */
const useElsewhere = create<{ ids: string[] }>(() => ({ ids: [] }));

async function lookUpWrite({ id }: HistoryEntry): Promise<void> {
  try {
    notifyOutcome(await call('writeHistory.recover', { id }));
  } catch (error) {
    if (errorData(error).name !== 'OtherServer') throw error;
    useElsewhere.setState(({ ids }) => ({ ids: [...ids, id] }));
  }
}

/** This only reads, and fails for as long as there is no primary to ask. */
async function lookUpOutcome(id: string, target: Target): Promise<void> {
  const { inDoubt, edits } = unsavedOf(id);
  const entries = useHistory.getState().entries.filter((entry) => isInDoubt(entry, target));
  for (const entry of entries) await lookUpWrite(entry);
  // After a restart it is no longer known which edits were sent, so all are looked for.
  const maybeSent = inDoubt.length === 0 && entries.some(({ kind }) => kind === 'edit') ? [...edits.values()] : inDoubt;
  for (const edit of maybeSent) {
    // An edit of the shard key, once saved, is found under the new key.
    const { documents } = await readStored({ id, target }, [edit.base, edit.mine]);
    const saved = hasEdit(documents.get(edit.base) ?? documents.get(edit.mine), edit);
    recordSaveOutcome(id, edit, saved);
    // Without the undo journal there is no history entry to announce the outcome.
    if (findConnection(target.connectionId)?.policy.journal) continue;
    if (saved) notify('The outcome is now known: the edit was saved.');
    else notifyLasting('The outcome is now known: the edit was not saved.');
  }
  announceDocumentsChanged(target);
}

function UnansweredWrites({
  tab: { id, target },
  entries,
  edits,
}: {
  tab: CollectionTab;
  entries: HistoryEntry[];
  edits: number;
}): ReactNode {
  const { error } = useRequest([id, target], () => lookUpOutcome(id, target), { everyMs: LOOK_AGAIN_MS });
  const [entry] = entries;
  const count = Math.max(entries.length, edits);
  return (
    <div className="banner failure result-note" role="alert" aria-label="Outcome unknown">
      <CircleHelp />
      <span className="grow" title={error?.message}>
        <strong>Outcome unknown.</strong> {count === 1 ? 'A write was' : `${plural(count, 'write')} were`} sent and not
        answered, and may be stored. Sextant checks as soon as the server answers.
      </span>
      {entry && (
        <Button compact onClick={() => openHistory(target.connectionId, entry.id)}>
          Details
        </Button>
      )}
    </div>
  );
}

export function UnknownOutcomeBar({ tab }: { tab: CollectionTab }): ReactNode {
  const { ids: elsewhere } = useElsewhere();
  const entries = useWrites(
    tab.target.connectionId,
    (entry) => isInDoubt(entry, tab.target) && !elsewhere.includes(entry.id),
  );
  const { inDoubt } = useUnsaved(tab.id);
  return entries.length + inDoubt.length > 0 && <UnansweredWrites tab={tab} entries={entries} edits={inDoubt.length} />;
}
