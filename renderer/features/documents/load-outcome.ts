import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { errorText } from '../../../shared/errors';
import { namespaceOf } from '../../../shared/query/target';
import { databaseKey, useCatalog } from '../../core/catalog/catalog-store';
import type { LoadOutcome } from '../../core/registry/tab-kind';
import { querySessionOf } from './query-session';

/** Returns undefined until the documents, their count and the list of the database's collections have all arrived. */
export function documentsLoadOutcome(tab: CollectionTab): LoadOutcome | undefined {
  const { target } = tab;
  const { results, count } = querySessionOf(tab);
  const { phase, error, documents } = results.store.getState();
  if (error) return { failure: errorText(error) };
  const listing = useCatalog.getState().collections.get(databaseKey(target.connectionId, target.database));
  const isListing = listing && !(listing.items ?? listing.error);
  if (phase !== 'ready' || count.getState().phase === 'counting' || isListing) return undefined;
  const exists = documents.length > 0 || listing?.items?.some(({ name }) => name === target.collection);
  return exists ? {} : { failure: `There is no collection ${namespaceOf(target)}.` };
}
