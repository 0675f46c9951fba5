// These functions put a menu together from what features have registered for it.
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { Target } from '../../../shared/query/target';
import {
  applies,
  menuGroups,
  type Command,
  type CommandMenu,
  type MenuItem,
  type MenuName,
  type PlaceMenu,
  type Places,
} from '../registry/command';
import { inOrder, registered } from '../registry/registry';
import { activeTab } from '../tabs/tab-store';
import { actionOf, availableCommands, type IdentifiedAction } from './commands';

function inGroups<Item extends { group: string; order: number }>(menu: MenuName, items: readonly Item[]): Item[][] {
  return menuGroups[menu].map((group: string) => inOrder(items.filter((item) => item.group === group)));
}

function placeMenu<Menu extends PlaceMenu>(menu: Menu, place: Places[Menu]): IdentifiedAction[][] {
  const items = registered('menuItems').filter((item) => item.menu === menu) as MenuItem<Menu>[];
  const available = items.filter((item) => applies(item, place));
  return inGroups(menu, available).map((group) => group.map((item) => actionOf(item, place)));
}

export function connectionMenu(connection: ConnectionInfo): IdentifiedAction[][] {
  return placeMenu('connection', { connection });
}

export function databaseMenu(connection: ConnectionInfo, database: string): IdentifiedAction[][] {
  return placeMenu('database', { connection, target: { connectionId: connection.id, database } });
}

export function collectionMenu(connection: ConnectionInfo, target: Target): IdentifiedAction[][] {
  return placeMenu('collection', { connection, target });
}

/** Returns those of the commands that belong in the menu, group by group. */
export function commandsInMenu(menu: CommandMenu, commands: readonly Command[]): Command[][] {
  const placed = commands.flatMap((command) =>
    (command.menus ?? []).filter((position) => position.menu === menu).map((position) => ({ ...position, command })),
  );
  return inGroups(menu, placed).map((group) => group.map(({ command }) => command));
}

export function commandMenu(menu: CommandMenu): IdentifiedAction[][] {
  const tab = activeTab();
  return commandsInMenu(menu, availableCommands()).map((group) => group.map((command) => actionOf(command, tab)));
}
