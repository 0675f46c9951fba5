// On a sharded collection an `_id` alone does not name a document, so each row's statement gets a shard key too.
import { toHex } from '../../shared/bson/bytes';
import { valueOf } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { documentFrom, toNode, withChild } from '../../shared/bson/splice';
import { isNumeric, numberOf } from '../../shared/bson/value';
import { pathsBesideId, type CollectionIdentity } from '../../shared/editing/identity';
import { byIds } from '../../shared/editing/lookup';
import { ifAllowed } from '../core/errors/refusals';
import { driverDocument } from '../core/operations/driver-values';
import { operate } from '../core/operations/operation';
import { RAW_BATCHES } from '../core/operations/raw-batches';
import type { Destination, PreparedRecord } from './load';

/** Returns a text that is equal for values that the server takes as equal: 1 and 1.0, or null and a missing field. */
function comparable(node: BsonNode | undefined): string {
  if (!node || node.type === 'null') return '';
  if (!isNumeric(node.type)) return `${node.type}:${toHex(node.raw)}`;
  const value = valueOf(node);
  return String(value.type === 'long' ? value.value : numberOf(value));
}

async function storedById(
  { driver, target }: Destination,
  rows: readonly BsonNode[],
  paths: readonly string[],
  signal: AbortSignal,
): Promise<Map<string, BsonNode[]>> {
  const projection = Object.fromEntries(paths.map((path) => [path, 1]));
  const found = await ifAllowed(
    operate(driver, { signal, target, fromPrimary: true }, ({ collection, options }) =>
      collection(target)
        .find<Uint8Array>(driverDocument(byIds(rows)), {
          ...options,
          ...RAW_BATCHES,
          batchSize: rows.length + 1,
          projection,
        })
        .toArray(),
    ),
  );
  const byId = new Map<string, BsonNode[]>();
  for (const bytes of found ?? []) {
    const document = BsonNode.document(bytes);
    const id = comparable(document.field('_id'));
    byId.set(id, [...(byId.get(id) ?? []), document]);
  }
  return byId;
}

/** Returns the document whose shard key the row goes to: a stored one, or the row itself if it is new. */
function ownerOf(row: BsonNode, sameId: readonly BsonNode[], paths: readonly string[], merges: boolean): BsonNode {
  if (sameId.length === 0) return row;
  const agrees = (stored: BsonNode): boolean =>
    paths.every((path) => {
      const given = row.at(path.split('.'));
      return (merges && !given) || comparable(given) === comparable(stored.at(path.split('.')));
    });
  const [owner, other] = sameId.filter(agrees);
  const key = paths.join(' and ');
  if (other) throw new RangeError(`Several stored documents have its _id, and it has no ${key} to tell them apart.`);
  if (!owner)
    throw new RangeError(
      `A stored document has its _id with another ${key}, which is the shard key. Insert the row, or edit that document.`,
    );
  return owner;
}

/** Adds the shard key to each statement's filter, and rejects the rows that name no one document. */
export async function routeToShards(
  destination: Destination,
  identity: CollectionIdentity,
  records: readonly PreparedRecord[],
  signal: AbortSignal,
): Promise<void> {
  const paths = pathsBesideId(identity);
  const keyed = records.flatMap((record) =>
    record.row && record.document
      ? [{ record, row: BsonNode.document(record.row), statement: BsonNode.document(record.document) }]
      : [],
  );
  if (keyed.length === 0) return;
  const stored = await storedById(
    destination,
    keyed.map(({ row }) => row),
    paths,
    signal,
  );
  for (const { record, row, statement } of keyed) {
    try {
      const owner = ownerOf(row, stored.get(comparable(row.field('_id'))) ?? [], paths, destination.mode === 'merge');
      let filter = statement.field('q') ?? statement;
      for (const path of paths)
        filter = withChild(
          filter,
          path,
          documentFrom([['$eq', owner.at(path.split('.')) ?? toNode({ type: 'null' })]]),
        );
      record.document = withChild(statement, 'q', filter).raw;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      record.document = undefined;
      record.problem = error.message;
    }
  }
}
