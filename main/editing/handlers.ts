import { concatBytes } from '../../shared/bson/bytes';
import { BsonNode } from '../../shared/bson/node';
import type { editingContract, Written } from '../../shared/contract/editing';
import { documentIn, type Change } from '../../shared/editing/change';
import { diffDocuments } from '../../shared/editing/diff';
import { documentLabel, idOf, withIdFirst, type CollectionIdentity } from '../../shared/editing/identity';
import { checkSize, type Edit } from '../../shared/editing/save';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { formatBytes, formatCount } from '../../shared/quantities';
import { clip } from '../../shared/syntax/preview';
import type { Handlers } from '../core/ipc/handlers';
import type { Recording } from '../core/journal/journal-entry';
import { FailedChange, type Failure } from '../core/write-context/apply-changes';
import { additionOf, evictionWarning } from '../core/write-context/evictions';
import { inStoredOrder } from '../core/write-context/stored-order';
import type { Site } from '../core/write-context/write-context';
import { describeFailures, writeWhole } from '../core/writes/whole-documents';
import type { Writer, WriteRequest } from '../core/writes/writer';
import { saveEdit } from './save';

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

async function readWhole(site: Site, documents: readonly BsonNode[]): Promise<Uint8Array> {
  const found: Uint8Array[] = [];
  for (let first = 0, size = 0; first < documents.length; first += READ_TOGETHER) {
    const group = documents.slice(first, first + READ_TOGETHER);
    const stored = await site.stored(group);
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

async function insertAll(site: Site, recording: Recording, changes: readonly Change[]): Promise<Failure[]> {
  const caveat = await evictionWarning(site, additionOf(changes.map(documentIn)));
  if (caveat) recording.report({ caveat });
  if (site.facts.capped && site.facts.lacking.cappedDeletes) recording.report({ undoable: false });
  return writeWhole(site, recording, changes, true);
}

async function deleteEach(site: Site, recording: Recording, changes: readonly Change[]): Promise<Failure[]> {
  return writeWhole(site, recording, await inStoredOrder(site, changes), false);
}

export function editingHandlers(writer: Writer): Handlers<typeof editingContract> {
  const writeAll = async (request: WriteRequest, kind: 'insert' | 'delete', changes: Change[]): Promise<Written> => {
    try {
      const { result, entry } = await writer.write(
        request,
        (identity) => ({ kind, summary: summariseWhole(changes, identity) }),
        (site, recording) => (kind === 'insert' ? insertAll : deleteEach)(site, recording, changes),
      );
      return { entry, failures: describeFailures(changes, result) };
    } catch (error) {
      if (error instanceof FailedChange) return { failures: describeFailures(changes, [error.failure]) };
      throw error;
    }
  };
  return {
    read: ({ target, documents }) =>
      writer.look(target, async (site) => ({
        bytes: await readWhole(site, documentsIn(documents, limits.deleteDocuments)),
        identity: site.facts.identity,
        undeletable: site.facts.capped ? site.facts.lacking.cappedDeletes : undefined,
      })),

    save: async ({ base, mine, ...request }) => {
      const edit = { base: BsonNode.document(base), mine: BsonNode.document(mine) };
      const { result, entry } = await writer.write(
        request,
        (identity) => ({ kind: 'edit', summary: summariseEdit(edit, identity) }),
        (site, recording) => saveEdit(site, recording, edit),
      );
      return { ...result, entry };
    },

    previewInsert: ({ target, ...addition }) =>
      writer.look(target, async (site) => ({
        caveat: await evictionWarning(site, addition),
        irreversible: site.facts.capped ? site.facts.lacking.cappedDeletes : undefined,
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
