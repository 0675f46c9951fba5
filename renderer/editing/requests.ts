import { concatBytes } from '../../shared/bson/bytes';
import { BsonNode } from '../../shared/bson/node';
import type { Target } from '../../shared/contract/common';
import type { CollectionTab } from '../../shared/contract/workspace';
import { idKey, idOnly } from '../../shared/editing/identity';
import { rereadTabs, runApplied } from '../documents/running';
import { sessionOf } from '../documents/session';
import { call } from '../ipc';
import { projectionOf } from './rules';

export interface StoredNow {
  /** Whole, by `idKey`. One that has been deleted is not there. */
  documents: ReadonlyMap<string, BsonNode>;
  shardKey: string[];
}

export async function readStored(
  target: Target,
  documents: readonly BsonNode[],
  signal?: AbortSignal,
): Promise<StoredNow> {
  const ids = concatBytes(documents.map((document) => idOnly(document).raw));
  const { bytes, shardKey } = await call('editing.read', { target, documents: ids }, signal);
  return { shardKey, documents: new Map(BsonNode.sequence(bytes).map((document) => [idKey(document), document])) };
}

/** Puts what is now stored, by `idKey`, in the place of the tab's rows. Other tabs read again when they are next seen. */
export function showStored(tab: CollectionTab, stored: ReadonlyMap<string, BsonNode | undefined>): void {
  if (stored.size === 0) return;
  const session = sessionOf(tab);
  const gone = [...stored.values()].filter((document) => !document).length;
  if (gone === stored.size || projectionOf(tab).showsAll) {
    session.results.replace((document) => (stored.has(idKey(document)) ? stored.get(idKey(document)) : document));
    if (gone > 0) void session.countMatches(false);
  } else runApplied(tab.id, true);
  rereadTabs(tab.target, tab.id);
}
