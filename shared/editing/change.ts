// A change is one document as it was before and after a write.
import { concatBytes } from '../bson/bytes';
import { BsonNode } from '../bson/node';
import { emptyDocument, sameNode } from '../bson/splice';
import { limits } from '../limits';

/** An insert has no `before`, and a delete no `after`. */
export interface Change {
  before?: BsonNode;
  after?: BsonNode;
}

export interface WriteCounts {
  matched: number;
  modified: number;
  /** The number of documents that an insert or an upsert added. */
  inserted: number;
  deleted: number;
}

export const noWriteCounts: WriteCounts = { matched: 0, modified: 0, inserted: 0, deleted: 0 };

export function documentIn({ before, after }: Change): BsonNode {
  return before ?? after ?? emptyDocument;
}

export function altersDocument({ before, after }: Change): boolean {
  return !sameNode(before, after);
}

export function reversedChange({ before, after }: Change): Change {
  return { before: after, after: before };
}

export function sizeOf({ before, after }: Change): number {
  return (before?.byteLength ?? 0) + (after?.byteLength ?? 0);
}

export function addCounts(counts: WriteCounts, changes: readonly Change[]): WriteCounts {
  const sum = { ...counts };
  for (const change of changes) {
    sum[change.before ? 'matched' : 'inserted']++;
    if (change.before && altersDocument(change)) sum[change.after ? 'modified' : 'deleted']++;
  }
  return sum;
}

export function alteredIn({ modified, inserted, deleted }: WriteCounts): number {
  return modified + inserted + deleted;
}

/** Writes each change as two documents. An empty document, which no collection can hold, stands for an absent side. */
export function packChanges(changes: readonly Change[]): Uint8Array {
  return concatBytes(
    changes.flatMap(({ before, after }) => [(before ?? emptyDocument).raw, (after ?? emptyDocument).raw]),
  );
}

export function unpackChanges(bytes: Uint8Array): Change[] {
  const documents = BsonNode.sequence(bytes).map((document) => (document.isEmpty ? undefined : document));
  return Array.from({ length: documents.length / 2 }, (_, index) => ({
    before: documents[index * 2],
    after: documents[index * 2 + 1],
  }));
}

/** Splits the items into batches that each fit one command and take only a short task to handle. */
export function batchesOf<T>(items: readonly T[], size: (item: T) => number): T[][] {
  const batches: T[][] = [];
  let bytes = Infinity;
  for (const item of items) {
    bytes += size(item);
    if (bytes > limits.batchBytes || batches.at(-1)?.length === limits.batchDocuments) {
      batches.push([]);
      bytes = size(item);
    }
    batches.at(-1)?.push(item);
  }
  return batches;
}
