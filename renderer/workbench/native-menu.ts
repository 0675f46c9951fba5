import type { NativeMenuEntry } from '../../shared/contract/launch';
import { runCommand } from '../core/commands/commands';
import { commandsInMenu } from '../core/commands/menus';
import type { CommandMenu } from '../core/registry/command';
import { registered } from '../core/registry/registry';
import { subscribe } from '../ipc';
import { isDialogOpen } from '../ui/Dialog';

function entriesOf(menu: CommandMenu): NativeMenuEntry[][] {
  const groups = commandsInMenu(menu, registered('commands'));
  return groups.map((group) => group.map(({ id, label, keys }) => ({ id, label, binding: keys?.[0] })));
}

/** Gives the main process the commands of the native menu, and runs those that are chosen there. */
export function connectNativeMenu(): void {
  subscribe('launch.menu', { file: entriesOf('nativeFile'), view: entriesOf('nativeView') }, (commandId) => {
    if (!isDialogOpen()) runCommand(commandId);
  });
}
