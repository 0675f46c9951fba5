// Knows when the window shows what the command line asked for, so that it can be photographed.
import { errorText } from '../../shared/errors';
import { namespaceOf } from '../../shared/query/target';
import { databaseKey, useCatalog } from '../core/catalog/catalog-store';
import { findConnection } from '../core/connections/connection-store';
import { activeTab, connectionOf } from '../core/tabs/tab-store';
import { clusterOf } from '../core/topology/topology-store';
import { querySessionOf } from '../features/documents/query-session';
import { waitForMonaco } from '../ui/code-editor/load';

const POLL_MS = 50;

/** Nothing while there is more to wait for. */
function outcome(fallbackId: string | undefined): { failure?: string } | undefined {
  const tab = activeTab();
  const connection = findConnection(tab ? connectionOf(tab) : (fallbackId ?? ''));
  if (!connection) return {};
  const { id, name, status } = connection;
  if (status.state === 'failed') return { failure: errorText(status.error) };
  if (status.state === 'closed' && connection.asks.length > 0)
    return { failure: `${name} needs a password. Give it in the connection string.` };
  const { databases, collections } = useCatalog.getState();
  const listing = databases.get(id);
  if (!(listing?.items ?? listing?.error) || clusterOf(id).servers.length === 0) return undefined;
  if (tab?.kind !== 'collection' || tab.page !== 'documents')
    return { failure: listing?.error && errorText(listing.error) };
  const { results, count } = querySessionOf(tab);
  const { phase, error, documents } = results.store.getState();
  if (error) return { failure: errorText(error) };
  const siblings = collections.get(databaseKey(id, tab.target.database));
  if (phase !== 'ready' || count.getState().phase === 'counting' || (siblings && !(siblings.items ?? siblings.error)))
    return undefined;
  const exists = documents.length > 0 || siblings?.items?.some((entry) => entry.name === tab.target.collection);
  return exists ? {} : { failure: `There is no collection ${namespaceOf(tab.target)}.` };
}

export async function waitUntilReadyForScreenshot(fallbackId: string | undefined): Promise<{ failure?: string }> {
  let result: ReturnType<typeof outcome>;
  while (!result) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    result = outcome(fallbackId);
  }
  await Promise.all([waitForMonaco(), document.fonts.ready]);
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  return result;
}
