// Why a tab's documents, or a place in one, cannot be edited.
import type { BsonNode } from '../../shared/bson/node';
import type { CollectionTab } from '../../shared/contract/workspace';
import { protectedFields, type Conventions } from '../../shared/editing/conventions';
import { isAmbiguous } from '../../shared/editing/gestures';
import { idKey } from '../../shared/editing/identity';
import { Projection, startsWith } from '../../shared/editing/projection';
import { conventionsOf, defaultPolicy, READ_ONLY } from '../../shared/policy/policy';
import { queryPath } from '../../shared/query/clauses';
import { compileQuery } from '../../shared/query/compile';
import { collectionsOf } from '../catalog/store';
import { findConnection } from '../connections/store';
import { unsavedOf } from './store';

export function projectionOf({ applied, target }: CollectionTab): Projection {
  return new Projection(compileQuery(applied, target.collection).query?.projection);
}

/** What an edit that is begun now is read with. */
export function projectionText(tab: CollectionTab): string {
  return projectionOf(tab).showsAll ? '' : tab.applied.projection;
}

export function conventionsFor({ target }: Pick<CollectionTab, 'target'>): Conventions {
  return conventionsOf(findConnection(target.connectionId)?.policy ?? defaultPolicy, target);
}

/** Why nothing can be written to the tab's collection. */
export function whyUnwritable({ target }: CollectionTab): string | undefined {
  if (findConnection(target.connectionId)?.policy.readOnly) return READ_ONLY;
  const listed = collectionsOf(target.connectionId, target.database);
  const kind = listed?.find(({ name }) => name === target.collection)?.kind;
  if (kind === 'view')
    return 'This is a view, which computes its documents. Edit them in the collection that it reads.';
  return kind === 'timeseries' ? 'This is a time series, whose documents cannot be written one by one.' : undefined;
}

/** Why the documents on show cannot be written to. */
export function whyLocked(tab: CollectionTab): string | undefined {
  return whyUnwritable(tab) ?? projectionOf(tab).hidesIdentity;
}

/** Why the value at this path cannot be replaced, renamed or removed. */
export function whyFixed(tab: CollectionTab, document: BsonNode, path: readonly string[]): string | undefined {
  const locked = whyLocked(tab);
  if (locked) return locked;
  if (!document.field('_id')) return 'This document has no _id, so a write cannot name it.';
  const begun = unsavedOf(tab.id).edits.get(idKey(document))?.projection;
  if (begun && begun !== projectionText(tab))
    return 'This document’s unsaved changes were made under another projection. Save or discard them first.';
  const { version } = conventionsFor(tab);
  if (version && projectionOf(tab).hides(version.split('.')))
    return `The projection hides ${version}, the version that a save has to check.`;
  if (path[0] === '_id') return 'The _id of a document cannot change. Clone the document to give it another.';
  if (isAmbiguous(document, path)) return 'Two fields here have the same name. Edit the document as text.';
  const named = queryPath(document, path);
  const kept = protectedFields(conventionsFor(tab)).find(([field]) => startsWith(named, field.split('.')));
  return kept ? `${kept.join(' ')}.` : path.length > 0 ? projectionOf(tab).whyNot(document, path) : undefined;
}
