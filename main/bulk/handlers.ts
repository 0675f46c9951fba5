import { decodeBulk, matchesEverything, printBulk, withConventions, type BulkWrite } from '../../shared/bulk/write';
import type { bulkContract } from '../../shared/contract/bulk';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { conventionsOf } from '../../shared/policy/policy';
import type { Target } from '../../shared/query/target';
import { clip } from '../../shared/syntax/preview';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { readStatement, writePlan } from '../core/writes/bulk-plan';
import { runPlain, runPlanned } from '../core/writes/bulk-run';
import { previewBulk } from './preview';

export function bulkFeature({ connections, journal, transactions, writer }: Core): Handlers<typeof bulkContract> {
  const prepare = (target: Target, bytes: Uint8Array): BulkWrite =>
    withConventions(decodeBulk(bytes), conventionsOf(connections.policies.of(target.connectionId), target), Date.now());
  return {
    preview: ({ target, write }, { signal }) =>
      writer.preview(target, (context) => previewBulk(context, prepare(target, write), signal)),

    run: async ({ id, write: bytes, previewed, typedName, target, consent, identity }) => {
      const write = prepare(target, bytes);
      if (matchesEverything(write.filter) && typedName !== target.collection)
        throw new SextantError(
          'Unconfirmed',
          'An empty filter matches every document, so the collection’s name must be typed.',
        );
      // A transaction keeps its changes whatever the journal does, to show them and to make them again.
      const inTransaction = transactions.of(target.connectionId) !== undefined;
      if (previewed.undoable && !connections.policies.of(target.connectionId).journal)
        throw new SextantError('PreviewOutdated', 'The undo journal has been turned off since the preview.', {
          hint: 'Preview it again.',
        });
      const undoable = previewed.undoable || inTransaction;
      const summary = clip(printBulk(target.collection, write, {}), limits.summaryChars);
      const description = { id, kind: write.update ? 'bulkUpdate' : 'bulkDelete', summary, undoable } as const;
      const { entry } = await writer
        .admit(target, consent)
        .journaled({ reviewed: identity, describe: () => description }, async (context, journalEntry, job) => {
          if (!undoable) return runPlain(context, journalEntry, job, write);
          await writePlan(context, journalEntry, job, write, previewed.matched);
          await runPlanned(context, journalEntry, job, write);
        });
      return entry;
    },

    resume: async ({ id, consent }) => {
      const journalEntry = journal.get(id);
      if (journalEntry.entry.planned === undefined || (await journalEntry.plan.count()) === 0)
        throw new SextantError('NothingLeft', 'This write has nothing left to do.');
      await writer
        .admit(journalEntry.entry.target, consent)
        .continueJournaled(journalEntry, 'Finish', (context, _, job) =>
          journalEntry.recordOutcome(context.warnings, async () =>
            runPlanned(context, journalEntry, job, await readStatement(journalEntry)),
          ),
        );
      return journalEntry.entry;
    },
  };
}
