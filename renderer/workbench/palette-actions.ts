// The palette lists more than commands: the pages of the tab in front, and the menus of its place and of each connection.
import { ArrowRight, RefreshCw } from 'lucide-react';
import type { ConnectionInfo } from '../../shared/contract/connections';
import type { Tab } from '../../shared/contract/tabs/kinds';
import { refreshCatalog } from '../core/catalog/catalog-store';
import { actionOf, availableCommands } from '../core/commands/commands';
import { collectionMenu, connectionMenu, databaseMenu } from '../core/commands/menus';
import { findConnection, isOpen, useConnections } from '../core/connections/connection-store';
import type { Command } from '../core/registry/command';
import { pagesOf } from '../core/registry/registry';
import type { TabWithPages } from '../core/registry/tab-kind';
import { showPage } from '../core/tabs/RegisteredPages';
import { activeTab, connectionOf } from '../core/tabs/tab-store';
import type { Action } from '../ui/Menu';

function pageActions(tab: Tab | undefined): Action[] {
  if (tab?.kind !== 'collection') return [];
  const others = pagesOf(tab.kind).filter(({ page }) => page !== tab.page);
  return others.map(({ page, label }) => ({
    label: `Go to ${label}`,
    icon: ArrowRight,
    run: () => showPage<TabWithPages>(tab, page),
  }));
}

/** Where a collection and its database both have an item with one id, the collection's is listed. */
function placeActions(tab: Tab | undefined): Action[] {
  const connection = tab && findConnection(connectionOf(tab));
  if (!connection) return [];
  if (tab.kind === 'database') return databaseMenu(connection, tab.database).flat();
  if (tab.kind !== 'collection') return [];
  const ofCollection = collectionMenu(connection, tab.target).flat();
  const ofDatabase = databaseMenu(connection, tab.target.database).flat();
  return [...ofCollection, ...ofDatabase.filter(({ id }) => !ofCollection.some((other) => other.id === id))];
}

function connectionActions(connection: ConnectionInfo): Action[] {
  const actions: Action[] = connectionMenu(connection).flat();
  if (isOpen(connection))
    actions.push({ label: 'Refresh', icon: RefreshCw, run: () => void refreshCatalog(connection.id) });
  return actions.map((action) => ({ ...action, label: `${connection.name}: ${action.label}` }));
}

/** What is nearest to the tab in front comes first. */
export function paletteActions(): Action[] {
  const tab = activeTab();
  const commands = availableCommands().filter(({ hiddenFromPalette }) => !hiddenFromPalette);
  const toAction = (command: Command): Action => actionOf(command, tab);
  return [
    ...commands.filter(({ belongsToTab }) => belongsToTab).map(toAction),
    ...pageActions(tab),
    ...placeActions(tab),
    ...commands.filter(({ belongsToTab }) => !belongsToTab).map(toAction),
    ...useConnections.getState().connections.flatMap(connectionActions),
  ];
}
