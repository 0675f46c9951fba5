// Deleted documents are kept in the order in which the collection had them, so that undo brings them back in it.
import { valueOf } from '../../../shared/bson/decode';
import type { BsonNode } from '../../../shared/bson/node';
import { numberOf } from '../../../shared/bson/value';
import { documentIn, type Change } from '../../../shared/editing/change';
import { DocumentMap } from '../../../shared/editing/document-map';
import { pathsBesideId } from '../../../shared/editing/identity';
import { byIdentity } from '../../../shared/editing/lookup';
import type { WriteContext } from './write-context';

/** Returns the place of a document that was read with `showRecordId`. A clustered collection has none: it is in `_id` order. */
export function recordNumberOf(document: BsonNode | undefined): number {
  const recordId = document?.field('$recordId');
  return (recordId && numberOf(valueOf(recordId))) ?? 0;
}

export async function inStoredOrder(context: WriteContext, changes: readonly Change[]): Promise<readonly Change[]> {
  const { identity, isCompatibleServer } = context.facts;
  if (changes.length < 2 || isCompatibleServer) return changes;
  const projection = Object.fromEntries(['_id', ...pathsBesideId(identity)].map((path) => [path, 1]));
  const found = await context.find(byIdentity(changes.map(documentIn), identity), { projection, showRecordId: true });
  const records = new DocumentMap(identity, found);
  return changes
    .map((change) => ({ change, place: recordNumberOf(records.at(change, 'before')) }))
    .sort((a, b) => a.place - b.place)
    .map(({ change }) => change);
}
