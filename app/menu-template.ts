import type { MenuItemConstructorOptions } from 'electron';
import type { NativeMenuEntry, NativeMenus } from '../shared/contract/launch';

export interface MenuActions {
  runCommand: (commandId: string) => void;
  copyDiagnostics: () => void;
  showLog: () => void;
  /** Only a packaged app has a lasting path for the system to open links with. */
  claimLinks?: () => void;
}

const line: MenuItemConstructorOptions = { type: 'separator' };

/** Electron's default menu would take Ctrl+W for the window, and link to its own web site. */
export function menuTemplate(
  platform: NodeJS.Platform,
  actions: MenuActions,
  commands: NativeMenus,
): MenuItemConstructorOptions[] {
  const mac = platform === 'darwin';
  // The page handles these keys, so the menu only shows them. macOS always registers them, but lets the page go first.
  const itemOf = ({ id, label, binding }: NativeMenuEntry): MenuItemConstructorOptions => ({
    id,
    label,
    accelerator: binding?.replace('$mod', mac ? 'Command' : 'Control'),
    registerAccelerator: false,
    click: () => actions.runCommand(id),
  });
  const itemsOf = (groups: NativeMenuEntry[][]): MenuItemConstructorOptions[] =>
    groups
      .filter(({ length }) => length > 0)
      .flatMap((group, index) => [...(index > 0 ? [line] : []), ...group.map(itemOf)]);
  const file: MenuItemConstructorOptions[] = [
    ...itemsOf(commands.file),
    ...(actions.claimLinks ? [{ label: 'Open mongodb:// links with Sextant', click: actions.claimLinks }] : []),
    ...(mac ? [] : [line, { role: 'quit' } as const]),
  ];
  const view: MenuItemConstructorOptions[] = [
    ...itemsOf(commands.view),
    line,
    { role: 'resetZoom' },
    { role: 'zoomIn' },
    // The role's own key is Plus, which on many layouts needs Shift.
    { role: 'zoomIn', accelerator: 'CommandOrControl+=', visible: false },
    { role: 'zoomOut' },
    line,
    { role: 'togglefullscreen' },
  ];
  const help: MenuItemConstructorOptions[] = [
    { label: 'Copy diagnostics', click: actions.copyDiagnostics },
    { label: 'Show the log', click: actions.showLog },
    ...(mac ? [] : [line, { role: 'about' } as const]),
  ];
  return [
    ...(mac ? [{ role: 'appMenu' } as const] : []),
    { label: '&File', submenu: file },
    { role: 'editMenu' },
    { label: '&View', submenu: view },
    ...(mac ? [{ role: 'windowMenu' } as const] : []),
    { label: '&Help', role: 'help', submenu: help },
  ];
}
