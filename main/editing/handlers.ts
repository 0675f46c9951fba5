import { concatBytes } from '../../shared/bson/bytes';
import { BsonNode } from '../../shared/bson/node';
import type { editingContract, WriteResult } from '../../shared/contract/editing';
import { documentIn, type Change } from '../../shared/editing/change';
import { diffDocuments } from '../../shared/editing/diff';
import { documentLabel, idOf, withIdFirst, type CollectionIdentity } from '../../shared/editing/identity';
import type { Edit } from '../../shared/editing/merge';
import { checkSize } from '../../shared/editing/save';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { formatBytes, formatCount } from '../../shared/quantities';
import type { Target } from '../../shared/query/target';
import { clip } from '../../shared/syntax/preview';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import type { JournalEntry } from '../core/journal/journal-entry';
import { FailedChangeError, type ChangeFailure } from '../core/write-context/apply-changes';
import { additionOf, evictionWarning } from '../core/write-context/evictions';
import { inStoredOrder } from '../core/write-context/stored-order';
import type { WriteContext } from '../core/write-context/write-context';
import { describeFailures, writeWholeDocuments } from '../core/writes/whole-documents';
import { saveEdit } from './save';

interface WriteRequest {
  target: Target;
  consent?: boolean;
  identity?: CollectionIdentity;
}

const NAMED_IN_SUMMARY = 5;
const READ_TOGETHER = 20;

function summariseEdit({ base, mine }: Edit, identity: CollectionIdentity): string {
  const paths = diffDocuments(base, mine, NAMED_IN_SUMMARY).map(({ path }) => path.join('.') || 'the order of fields');
  return clip(`${paths.join(', ')} of _id ${documentLabel(base, identity)}`);
}

function summariseWhole(changes: readonly Change[], identity: CollectionIdentity): string {
  const labels = changes.slice(0, NAMED_IN_SUMMARY).map((change) => documentLabel(documentIn(change), identity));
  return clip([...labels, ...(changes.length > NAMED_IN_SUMMARY ? ['…'] : [])].join(', '));
}

function documentsIn(bytes: Uint8Array, most: number): BsonNode[] {
  const documents = BsonNode.sequence(bytes);
  if (documents.length > most)
    throw new SextantError('TooMany', `At most ${formatCount(most)} documents are taken at once.`);
  documents.forEach(idOf);
  return documents;
}

async function readWhole(context: WriteContext, documents: readonly BsonNode[]): Promise<Uint8Array> {
  const found: Uint8Array[] = [];
  for (let first = 0, size = 0; first < documents.length; first += READ_TOGETHER) {
    const group = documents.slice(first, first + READ_TOGETHER);
    const stored = await context.stored(group);
    for (const { raw } of group.flatMap((document) => stored.get(document) ?? [])) {
      found.push(raw);
      size += raw.length;
    }
    if (size > limits.selectionBytes)
      throw new SextantError('TooLarge', `These documents come to more than ${formatBytes(limits.selectionBytes)}.`, {
        hint: 'Take fewer at a time.',
      });
  }
  return concatBytes(found);
}

async function insertAll(
  context: WriteContext,
  journalEntry: JournalEntry,
  changes: readonly Change[],
): Promise<ChangeFailure[]> {
  const caveat = await evictionWarning(context, additionOf(changes.map(documentIn)));
  if (caveat) journalEntry.updateInBackground({ caveat });
  if (context.facts.capped && context.facts.lacking.cappedDeletes) journalEntry.updateInBackground({ undoable: false });
  return writeWholeDocuments(context, journalEntry, changes, true);
}

async function deleteEach(
  context: WriteContext,
  journalEntry: JournalEntry,
  changes: readonly Change[],
): Promise<ChangeFailure[]> {
  return writeWholeDocuments(context, journalEntry, await inStoredOrder(context, changes), false);
}

export function editingFeature({ writer }: Core): Handlers<typeof editingContract> {
  const writeAll = async (
    { target, consent, identity: reviewed }: WriteRequest,
    kind: 'insert' | 'delete',
    changes: Change[],
  ): Promise<WriteResult> => {
    try {
      const write = writer.admit(target, consent);
      const { result, entry } = await write.journaled(
        { reviewed, describe: (identity) => ({ kind, summary: summariseWhole(changes, identity) }) },
        (context, journalEntry) => (kind === 'insert' ? insertAll : deleteEach)(context, journalEntry, changes),
      );
      return { entry, failures: describeFailures(changes, result) };
    } catch (error) {
      if (error instanceof FailedChangeError) return { failures: describeFailures(changes, [error.failure]) };
      throw error;
    }
  };
  return {
    read: ({ target, documents }) =>
      writer.preview(target, async (context) => ({
        bytes: await readWhole(context, documentsIn(documents, limits.deleteDocuments)),
        identity: context.facts.identity,
        undeletable: context.facts.capped ? context.facts.lacking.cappedDeletes : undefined,
      })),

    save: async ({ base, mine, keepsPositions, target, consent, identity: reviewed }) => {
      const edit = { base: BsonNode.document(base), mine: BsonNode.document(mine), keepsPositions };
      const write = writer.admit(target, consent);
      const { result, entry } = await write.journaled(
        { reviewed, describe: (identity) => ({ kind: 'edit', summary: summariseEdit(edit, identity) }) },
        (context, journalEntry) => saveEdit(context, journalEntry, edit),
      );
      return { ...result, entry };
    },

    previewInsert: ({ target, ...addition }) =>
      writer.preview(target, async (context) => ({
        caveat: await evictionWarning(context, addition),
        irreversible: context.facts.capped ? context.facts.lacking.cappedDeletes : undefined,
      })),

    insert: ({ documents, ...request }) => {
      const added = documentsIn(documents, limits.insertDocuments).map(withIdFirst);
      added.forEach(checkSize);
      return writeAll(
        request,
        'insert',
        added.map((after) => ({ after })),
      );
    },

    remove: ({ documents, ...request }) =>
      writeAll(
        request,
        'delete',
        documentsIn(documents, limits.deleteDocuments).map((before) => ({ before })),
      ),
  };
}
