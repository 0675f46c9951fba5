// A write that was sent and never answered stays in view, and is looked up until its outcome is known.
import { CircleHelp } from 'lucide-react';
import { useCallback, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { sameNode } from '../../shared/bson/splice';
import type { Target } from '../../shared/contract/common';
import type { HistoryEntry } from '../../shared/contract/history';
import type { CollectionTab } from '../../shared/contract/workspace';
import { mergeEdit } from '../../shared/editing/merge';
import { plural } from '../../shared/quantities';
import { namespaceOf } from '../../shared/query/target';
import { findConnection } from '../connections/store';
import { rereadTabs } from '../documents/running';
import { announceOutcome } from '../history/actions';
import { useHistory, useWrites } from '../history/store';
import { call } from '../ipc';
import { Button } from '../ui/Button';
import { notify, notifyLasting } from '../ui/toasts';
import { useRequest } from '../ui/use-request';
import { openHistory } from '../workspace/store';
import { readStored } from './requests';
import { settleDoubt, unsavedOf, useUnsaved, type PendingEdit } from './store';

const LOOK_AGAIN_MS = 2_000;

function isInDoubt({ state, target }: HistoryEntry, shown: Target): boolean {
  return (
    state === 'interrupted' && target.connectionId === shown.connectionId && namespaceOf(target) === namespaceOf(shown)
  );
}

function hasChanges(stored: BsonNode | undefined, { base, mine }: PendingEdit): boolean {
  if (!stored) return false;
  const { merged, conflicts } = mergeEdit(base, mine, stored);
  return conflicts.length === 0 && sameNode(merged, stored);
}

/** This only reads, and fails for as long as there is no primary to ask. */
async function lookUpOutcome(id: string, target: Target): Promise<void> {
  const { inDoubt } = unsavedOf(id);
  const entries = useHistory.getState().entries.filter((entry) => isInDoubt(entry, target));
  for (const entry of entries) announceOutcome(await call('history.settle', { id: entry.id }));
  for (const edit of inDoubt) {
    // An edit of the shard key, once saved, is found under the new key.
    const { documents } = await readStored({ id, target }, [edit.base, edit.mine]);
    const saved = hasChanges(documents.get(edit.base) ?? documents.get(edit.mine), edit);
    settleDoubt(id, edit, saved);
    // Without the undo journal there is no entry to say it.
    if (findConnection(target.connectionId)?.policy.journal) continue;
    if (saved) notify('The outcome is now known: the edit was saved.');
    else notifyLasting('The outcome is now known: the edit was not saved.');
  }
  rereadTabs(target);
}

function Doubt({
  tab: { id, target },
  entries,
  edits,
}: {
  tab: CollectionTab;
  entries: HistoryEntry[];
  edits: number;
}): ReactNode {
  const { error } = useRequest(
    useCallback(() => lookUpOutcome(id, target), [id, target]),
    LOOK_AGAIN_MS,
  );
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
  const entries = useWrites(tab.target.connectionId, (entry) => isInDoubt(entry, tab.target));
  const { inDoubt } = useUnsaved(tab.id);
  return entries.length + inDoubt.length > 0 && <Doubt tab={tab} entries={entries} edits={inDoubt.length} />;
}
