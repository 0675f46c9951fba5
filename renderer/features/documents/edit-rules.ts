// This file says why a tab's documents, or a field in one, cannot be edited.
import type { BsonNode } from '../../../shared/bson/node';
import { whyNotAllowed, type DocumentAction } from '../../../shared/capabilities/privileges';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { protectedFields, type Conventions } from '../../../shared/editing/conventions';
import { isAmbiguous } from '../../../shared/editing/gestures';
import { pathsBesideId } from '../../../shared/editing/identity';
import { Projection, startsWith } from '../../../shared/editing/projection';
import { conventionsOf, defaultPolicy, READ_ONLY } from '../../../shared/policy/policy';
import { queryPath } from '../../../shared/query/clauses';
import { compileQuery } from '../../../shared/query/compile';
import { collectionsOf } from '../../core/catalog/catalog-store';
import { capabilitiesNow } from '../../core/connections/capabilities';
import { findConnection } from '../../core/connections/connection-store';
import { identityIn, pendingEditOf, unsavedOf } from './unsaved-edits';

export function projectionOf({ applied, target }: CollectionTab): Projection {
  return new Projection(compileQuery(applied, target.collection).query?.projection);
}

/** Returns the text of the projection that an edit begun now is based on. It is empty for whole documents. */
export function projectionText(tab: CollectionTab): string {
  return projectionOf(tab).showsAll ? '' : tab.applied.projection;
}

export function conventionsFor({ target }: Pick<CollectionTab, 'target'>): Conventions {
  return conventionsOf(findConnection(target.connectionId)?.policy ?? defaultPolicy, target);
}

/** Without an action, this gives a reason only where the account may make no write at all. */
export function whyAccountMayNot({ target }: CollectionTab, action: DocumentAction | undefined): string | undefined {
  const privileges = capabilitiesNow(target.connectionId)?.privileges;
  if (action) return whyNotAllowed(privileges, action, target);
  const mayNot = (other: DocumentAction): string | undefined => whyNotAllowed(privileges, other, target);
  return mayNot('insert') && mayNot('remove') && mayNot('update');
}

/** Says why this kind of write cannot be made to the tab's collection. Without `action`, it asks about any write. */
export function whyUnwritable(tab: CollectionTab, action?: DocumentAction): string | undefined {
  const { target } = tab;
  if (findConnection(target.connectionId)?.policy.readOnly) return READ_ONLY;
  const listed = collectionsOf(target.connectionId, target.database);
  const kind = listed?.find(({ name }) => name === target.collection)?.kind;
  if (kind === 'view')
    return 'This is a view, which computes its documents. Edit them in the collection that it reads.';
  if (kind === 'timeseries') return 'This is a time series, whose documents cannot be written one by one.';
  return whyAccountMayNot(tab, action);
}

/** Says why the documents on show cannot be written to. */
export function whyRowsAreReadOnly(tab: CollectionTab, action?: DocumentAction): string | undefined {
  const projection = projectionOf(tab);
  const hidden = pathsBesideId(identityIn(tab.id)).find((path) => !projection.showsWhole(path.split('.')));
  const hidesShardKey =
    hidden &&
    `The projection does not show ${hidden} as it is stored. It is part of the shard key, so a write could not name its document.`;
  return whyUnwritable(tab, action) ?? projection.hidesIdentity ?? hidesShardKey;
}

/** Says why the value at this path cannot be replaced, renamed or removed. */
export function whyFieldIsReadOnly(
  tab: CollectionTab,
  document: BsonNode,
  path: readonly string[],
  action: DocumentAction = 'update',
): string | undefined {
  const locked = whyRowsAreReadOnly(tab, action);
  if (locked) return locked;
  if (!unsavedOf(tab.id).identity) return 'The collection’s shard key could not be read. Run the query again.';
  if (!document.field('_id')) return 'This document has no _id, so a write cannot name it.';
  const begun = pendingEditOf(tab.id, document)?.projection;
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
