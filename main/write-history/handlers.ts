import type { ChangePage, writeHistoryContract } from '../../shared/contract/write-history';
import { altersDocument, packChanges, sizeOf, type Change } from '../../shared/editing/change';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import type { ChangeLog } from '../core/journal/change-log';
import { undoWrite } from '../core/writes/undo';

async function pageOf(log: ChangeLog, offset: number): Promise<ChangePage> {
  const page: Change[] = [];
  const why: string[] = [];
  let position = 0;
  let bytes = 0;
  for await (const { changes, reasons, blind } of log.batches()) {
    for (const [index, change] of changes.entries()) {
      if (blind || (!reasons && !altersDocument(change))) continue;
      position++;
      if (position <= offset) continue;
      if (page.length === limits.changesPage || bytes >= limits.pageBytes)
        return { bytes: packChanges(page), reasons: why, more: true };
      page.push(change);
      why.push(...(reasons?.slice(index, index + 1) ?? []));
      bytes += sizeOf(change);
    }
  }
  return { bytes: packChanges(page), reasons: why, more: false };
}

export function writeHistoryFeature({ journal, writer }: Core): Handlers<typeof writeHistoryContract> {
  return {
    watch: (_, emit) => {
      let timer: NodeJS.Timeout | undefined;
      const send = (): void => {
        timer = undefined;
        emit(journal.list());
      };
      send();
      const stop = journal.changed.listen(() => (timer ??= setTimeout(send, limits.telemetryBatchMs)));
      return () => {
        stop();
        clearTimeout(timer);
      };
    },

    changes: ({ id, list, offset }) => pageOf(journal.get(id)[list], offset),

    recover: async ({ id }) => {
      const journalEntry = journal.get(id);
      await writer.recover(journalEntry);
      return journalEntry.entry;
    },

    undo: async ({ id, consent }) => {
      const journalEntry = journal.get(id);
      if (!journalEntry.entry.undoable)
        throw new SextantError('NotUndoable', 'The documents of this write were not kept, so it cannot be undone.');
      await writer.admit(journalEntry.entry.target, consent).continueJournaled(journalEntry, 'Undo', undoWrite);
      return journalEntry.entry;
    },

    clear: ({ connectionId }) => journal.clear(connectionId),
  };
}
