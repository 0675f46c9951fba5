// `sextant --screenshot` waits here until the window shows what the command line asked for.
import { errorText } from '../../shared/errors';
import { useCatalog } from '../core/catalog/catalog-store';
import { findConnection } from '../core/connections/connection-store';
import { shownPageOf } from '../core/registry/registry';
import type { LoadOutcome } from '../core/registry/tab-kind';
import { activeTab, connectionOf } from '../core/tabs/tab-store';
import { clusterOf } from '../core/topology/topology-store';
import { waitForMonaco } from '../ui/code-editor/load';

const POLL_MS = 50;
const FRAMES_TO_PAINT = 3;

/** Returns undefined while there is more to wait for. */
function currentOutcome(fallbackConnectionId: string | undefined): LoadOutcome | undefined {
  const tab = activeTab();
  const connection = findConnection(tab ? connectionOf(tab) : (fallbackConnectionId ?? ''));
  if (!connection) return {};
  const { id, name, status } = connection;
  if (status.state === 'failed') return { failure: errorText(status.error) };
  if (status.state === 'closed' && connection.asks.length > 0)
    return { failure: `${name} needs a password. Give it in the connection string.` };
  const listing = useCatalog.getState().databases.get(id);
  if (!(listing?.items ?? listing?.error) || clusterOf(id).servers.length === 0) return undefined;
  if (tab && 'page' in tab) {
    const { loadOutcome } = shownPageOf(tab);
    if (loadOutcome) return loadOutcome(tab);
  }
  return { failure: listing?.error && errorText(listing.error) };
}

export async function waitUntilReadyForScreenshot(fallbackConnectionId: string | undefined): Promise<LoadOutcome> {
  let outcome: LoadOutcome | undefined;
  while (!outcome) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    outcome = currentOutcome(fallbackConnectionId);
  }
  await Promise.all([waitForMonaco(), document.fonts.ready]);
  for (let frame = 0; frame < FRAMES_TO_PAINT; frame++) await new Promise(requestAnimationFrame);
  return outcome;
}
