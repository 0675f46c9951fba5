import type { MenuItemConstructorOptions } from 'electron';

export interface MenuActions {
  /** It is given the name of a command of the palette. */
  runCommand: (name: string) => void;
  copyDiagnostics: () => void;
  showLog: () => void;
  /** Only a packaged app has a lasting path for the system to open links with. */
  claimLinks?: () => void;
}

const line: MenuItemConstructorOptions = { type: 'separator' };

/** Electron's default menu would take Ctrl+W for the window, and link to its own web site. */
export function menuTemplate(platform: NodeJS.Platform, actions: MenuActions): MenuItemConstructorOptions[] {
  const mac = platform === 'darwin';
  // The page handles these keys, so they are only shown here. macOS always registers them, but lets the page go first.
  const command = (label: string, keys?: string): MenuItemConstructorOptions => ({
    label,
    accelerator: keys && `${mac ? 'Command' : 'Control'}+${keys}`,
    registerAccelerator: false,
    click: () => actions.runCommand(label),
  });
  const file: MenuItemConstructorOptions[] = [
    command('New connection', 'N'),
    command('Import connections…'),
    command('Export connections…'),
    command('Open a driver log or a recording…'),
    line,
    command('Close the tab', 'W'),
    command('Reopen the closed tab', 'Shift+T'),
    line,
    command('Settings', ','),
    ...(actions.claimLinks ? [{ label: 'Open mongodb:// links with Sextant', click: actions.claimLinks }] : []),
    ...(mac ? [] : [line, { role: 'quit' } as const]),
  ];
  const view: MenuItemConstructorOptions[] = [
    command('Command palette', 'K'),
    command('Next tab', 'PageDown'),
    command('Previous tab', 'PageUp'),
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
