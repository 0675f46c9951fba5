import type { Target } from '../../../shared/query/target';
import { ifAvailable } from '../errors/refusals';
import type { Scope } from '../operations/operation';

/**
 * Returns the count that the server keeps for a plain collection. Views and time series have none: asking would scan
 * them.
 */
export async function storedCount({ db, collection, options }: Scope, target: Target): Promise<number | undefined> {
  const listing = db(target.database).listCollections(
    { name: target.collection },
    { ...options, nameOnly: true, authorizedCollections: true },
  );
  const [entry] = (await ifAvailable(listing.toArray())) ?? [];
  return entry?.type === 'collection'
    ? collection(target).estimatedDocumentCount({ ...options, readConcern: 'local' })
    : undefined;
}
